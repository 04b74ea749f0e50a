//! Writes the Rust code that reads a size term from the arguments of a real call.

use crate::lean::{Listed, PushAll};
use crate::resolve::{AdtId, AdtKind, Def, FnId, Namespace, Origin, Res, ScopeKind};
use crate::spec::{Measure, Over, Step, Term};
use crate::types::{Context, Ty, TyKind};

/// How far a recursive type's children are looked for, through boxes, options and lists.
const MAX_WRAPPERS: usize = 6;
const POINTERS: [&str; 3] = ["Box", "Rc", "Arc"];
const LISTS: [&str; 6] = [
    "Vec",
    "VecDeque",
    "LinkedList",
    "BinaryHeap",
    "HashSet",
    "BTreeSet",
];
const COUNTED: [&str; 3] = ["String", "HashMap", "BTreeMap"];

/// An expression of type `f64` for the start of the function's body, in which `costcheck_probe` can
/// be named. None for a size that cannot be read there without changing the arguments.
pub fn reader(cx: &Context, function: FnId, term: &Term) -> Option<String> {
    let root = &term.path.root;
    let is_root = |name: &Option<String>| name.as_ref() == Some(root);
    let Some(at) = cx.param_names(function).iter().position(is_root) else {
        let is_const =
            |param: &crate::types::GenericParam| param.name == *root && param.const_ty.is_some();
        let is_const = cx.generic_params(function).iter().any(is_const);
        return is_const.then(|| format!("{root} as f64"));
    };
    let place = if root == "self" {
        root.clone()
    } else {
        format!("r#{root}")
    };
    let ty = &cx.signature(function).params[at];
    let reader = Reader { cx, function, term };
    let code = reader.follow(ty, &place, &term.path.steps)?;
    let combine = term.over.unwrap_or(Over::Sum).name();
    Some(format!(
        "{{ let mut __seen = costcheck_probe::Seen::default(); {code} __seen.{combine}() }}"
    ))
}

struct Reader<'a> {
    cx: &'a Context,
    function: FnId,
    term: &'a Term,
}

/// What a type is to a reader.
enum Kind {
    Pointer(Ty),
    Optional(Ty),
    List(Ty),
    /// It has a `len()`, and no elements that a term can name.
    Counted,
    /// The fields that the function can see, of a tuple or of a struct, and whether that is all.
    Record(Vec<(String, Ty)>, bool),
    Other,
}

impl Reader<'_> {
    fn kind(&self, ty: &Ty) -> Kind {
        let (id, args) = match ty.kind() {
            TyKind::Ref(_, target) => return Kind::Pointer(target.clone()),
            TyKind::Slice(element) | TyKind::Array(element, _) => {
                return Kind::List(element.clone());
            }
            TyKind::Str => return Kind::Counted,
            TyKind::Tuple(fields) => {
                let names = (0..).map(|at: usize| at.to_string());
                return Kind::Record(names.zip(fields.iter().cloned()).listed(), true);
            }
            TyKind::Adt(id, args) => (*id, args),
            _ => return Kind::Other,
        };
        let adt = self.cx.adt(id);
        match (adt.origin, adt.name.as_str(), args.first().cloned()) {
            (Origin::User, ..) if adt.kind == AdtKind::Struct => {
                let (all, site) = (&adt.variants[0].fields, self.cx.function(self.function));
                let types = self.cx.field_types(id, 0, args, self.function);
                let seen: Vec<_> = (all.iter().zip(types))
                    .filter(|(field, _)| {
                        self.cx.index.is_visible(field.visibility, site.site.scope)
                    })
                    .map(|(field, ty)| (field.name.clone(), ty))
                    .listed();
                let is_whole = seen.len() == all.len();
                Kind::Record(seen, is_whole)
            }
            (Origin::User, ..) => Kind::Other,
            (_, "Option", Some(inner)) => Kind::Optional(inner),
            (_, name, Some(inner)) if POINTERS.contains(&name) => Kind::Pointer(inner),
            (_, name, Some(inner)) if LISTS.contains(&name) => Kind::List(inner),
            (_, name, _) if COUNTED.contains(&name) => Kind::Counted,
            _ => Kind::Other,
        }
    }

    /// Statements that add the measure of each value at the end of the path to `__seen`.
    fn follow(&self, ty: &Ty, place: &str, steps: &[Step]) -> Option<String> {
        let is_length = matches!(
            self.term.measure,
            Measure::Bare | Measure::Len | Measure::Size
        );
        let counts_options = steps.is_empty() && matches!(self.term.measure, Measure::Count(_));
        match (self.kind(ty), steps.split_first()) {
            (Kind::Pointer(inner), _) => self.follow(&inner, &format!("(*{place})"), steps),
            (Kind::Optional(inner), _) if !counts_options => {
                Some(each(place, &self.follow(&inner, ITEM, steps)?))
            }
            (Kind::List(element), Some((Step::Elements, rest))) => {
                Some(each(place, &self.follow(&element, ITEM, rest)?))
            }
            (Kind::Record(fields, _), Some((Step::Field(name), rest))) => {
                let (_, ty) = fields.iter().find(|(known, _)| known == name)?;
                self.follow(ty, &field(place, name), rest)
            }
            (Kind::List(_) | Kind::Counted, None) if is_length => {
                Some(format!("__seen.add({place}.len() as f64);"))
            }
            (Kind::List(_) | Kind::Counted, None) if self.term.measure == Measure::Capacity => {
                Some(format!("__seen.add({place}.capacity() as f64);"))
            }
            (_, None) if matches!(ty.kind(), TyKind::Int(_)) => {
                Some(format!("__seen.add({place} as f64);"))
            }
            (_, None) => self.walk(ty, place),
            (_, Some(_)) => None,
        }
    }

    /// Measures a type that is recursive through itself alone, without recursion.
    fn walk(&self, ty: &Ty, place: &str) -> Option<String> {
        let TyKind::Adt(id, args) = ty.kind() else {
            return None;
        };
        let adt = Some(self.cx.adt(*id)).filter(|adt| adt.origin == Origin::User)?;
        // Its `size` is then not its nodes.
        if self.cx.declared_measures(*id).is_some() {
            return None;
        }
        let mut arms = String::new();
        let mut is_recursive = false;
        for (variant, index) in adt.variants.iter().zip(0..) {
            let (mut pattern, mut code) = (String::new(), String::new());
            let types = self.cx.field_types(*id, index, args, self.function);
            for (at, (def, field_ty)) in variant.fields.iter().zip(types).enumerate() {
                let place = match adt.kind {
                    AdtKind::Enum => format!("(*__field{at})"),
                    AdtKind::Struct | AdtKind::Union => field("__node", &def.name),
                };
                pattern += &format!("{}: __field{at}, ", &field("", &def.name)[1..]);
                code += &self.children(ty, &field_ty, &place, MAX_WRAPPERS)?;
            }
            is_recursive |= !code.is_empty();
            let counts = match &self.term.measure {
                Measure::Count(name) => *name == variant.name,
                _ => !code.is_empty(),
            };
            code += if counts { "__walk.count();" } else { "" };
            arms += &match self.kind(ty) {
                Kind::Record(_, true) => format!("_ => {{ {code} }}"),
                _ => {
                    let path = self.enum_path(*id)?;
                    format!("{path}::r#{} {{ {pattern} }} => {{ {code} }}", variant.name)
                }
            };
        }
        let total = match self.term.measure {
            Measure::Height => "height",
            Measure::Cost | Measure::Capacity => return None,
            _ => "total",
        };
        is_recursive.then(|| {
            format!(
                "{{ let mut __walk = costcheck_probe::Walk::over(&{place}); \
             while let Some(__node) = __walk.advance() {{ match __node {{ {arms} }} }} \
             __seen.add(__walk.{total}()); }}"
            )
        })
    }

    /// Statements that hand `__walk` each value of type `node` that is directly inside the place.
    fn children(&self, node: &Ty, ty: &Ty, place: &str, room: usize) -> Option<String> {
        if ty == node {
            return Some(format!("__walk.visit(&{place});"));
        } else if !self.leads_to(node, ty, &mut Vec::new()) {
            return Some(String::new());
        }
        let room = room.checked_sub(1)?;
        match self.kind(ty) {
            Kind::Pointer(inner) => self.children(node, &inner, &format!("(*{place})"), room),
            Kind::Optional(inner) | Kind::List(inner) => {
                Some(each(place, &self.children(node, &inner, ITEM, room)?))
            }
            Kind::Record(fields, true) => (fields.iter())
                .map(|(name, ty)| self.children(node, ty, &field(place, name), room))
                .collect(),
            Kind::Record(..) | Kind::Counted | Kind::Other => None,
        }
    }

    fn leads_to(&self, node: &Ty, ty: &Ty, seen: &mut Vec<AdtId>) -> bool {
        let mut inside = Vec::new();
        ty.kind()
            .for_each_child(&mut |child| inside.push(child.clone()));
        if let TyKind::Adt(id, args) = ty.kind()
            && self.cx.adt(*id).origin == Origin::User
            && !seen.contains(id)
        {
            seen.push(*id);
            let variants = 0..self.cx.adt(*id).variants.len() as u32;
            inside.push_all(
                variants.flat_map(|at| self.cx.field_types(*id, at, args, self.function)),
            );
        }
        ty == node || inside.iter().any(|part| self.leads_to(node, part, seen))
    }

    /// A path to the enum that is valid in the function's body.
    fn enum_path(&self, id: AdtId) -> Option<String> {
        let adt = Some(self.cx.adt(id)).filter(|adt| adt.kind == AdtKind::Enum)?;
        let (index, from) = (&self.cx.index, self.cx.function(self.function).site.scope);
        if index.resolve_name(&adt.name, from, Namespace::Type) == Some(Res::Def(Def::Adt(id))) {
            return Some(adt.name.clone());
        }
        // The modules of the crate's root can be named everywhere in it.
        let home = index.scopes.get(adt.site.scope);
        let is_near = home.kind == ScopeKind::Module && adt.path.matches("::").count() <= 1;
        (is_near && home.krate == index.scopes.get(from).krate)
            .then(|| format!("crate::{}", adt.path))
    }
}

/// The place of the element in a loop that [`each`] writes.
const ITEM: &str = "(*__item)";

fn each(place: &str, body: &str) -> String {
    format!("for __item in {place}.iter() {{ {body} }}")
}

fn field(place: &str, name: &str) -> String {
    let raw = if name.starts_with(char::is_numeric) {
        ""
    } else {
        "r#"
    };
    format!("{place}.{raw}{name}")
}
