//! Makes up small arguments.

use super::inputs::{Input, Record};
use super::shapes::{Parameters, Shape};
use crate::lean::{Listed, PushAll};

/// Stops a type that has no finite value.
const MAX_DEPTH: usize = 200;
const LETTERS: &[u8; 5] = b"ab c1";

/// How the values of one input are chosen.
#[derive(Clone, Copy)]
pub(super) enum Pattern {
    Falling,
    Rising,
    Level,
    /// Like `Falling`, with each signed number negated.
    Negative,
    /// With the state of the generator.
    Random(u64),
}

pub(super) struct Sampler<'a> {
    pub parameters: &'a Parameters,
    pub pattern: Pattern,
    pub size: usize,
}

impl Sampler<'_> {
    /// A number up to the size, for the element at `index`.
    fn number(&mut self, index: Option<usize>) -> usize {
        match (&mut self.pattern, index) {
            (Pattern::Random(state), _) => {
                *state = state
                    .wrapping_mul(6364136223846793005)
                    .wrapping_add(1442695040888963407);
                (*state >> 33) as usize % (self.size + 1)
            }
            (Pattern::Falling | Pattern::Negative, Some(index)) => self.size.saturating_sub(index),
            (Pattern::Rising, Some(index)) => index + 1,
            (Pattern::Level, Some(_)) => 0,
            (_, None) => self.size,
        }
    }

    fn letter(&mut self, index: Option<usize>) -> char {
        LETTERS[self.number(index) % LETTERS.len()].into()
    }

    pub fn sample(&mut self, shape: &Shape, index: Option<usize>) -> Option<Input> {
        Some(match shape {
            Shape::Int { is_signed } => {
                let is_negated = *is_signed && matches!(self.pattern, Pattern::Negative);
                Input::Int(self.number(index) as i128 * if is_negated { -1 } else { 1 })
            }
            Shape::Bool => Input::Bool(self.number(index) % 2 == 1),
            Shape::Char => Input::Char(self.letter(index)),
            Shape::Any => Input::Any,
            Shape::Text => Input::Text(
                (0..self.number(None))
                    .map(|at| self.letter(Some(at)))
                    .collect(),
            ),
            Shape::Boxed(inner) => self.sample(inner, index)?,
            Shape::List(element, length) => {
                let places = 0..length.unwrap_or_else(|| self.number(None));
                Input::List(
                    places
                        .map(|at| self.sample(element, Some(at)))
                        .collect::<Option<_>>()?,
                )
            }
            Shape::Defined(id) => {
                let nodes = self.number(None);
                self.grow(shape, *id, nodes, index.unwrap_or(0), 0)?
            }
        })
    }

    /// Shares out nodes: all to the first part, all to the last, evenly, or at random.
    fn split(&mut self, nodes: usize, parts: usize) -> Vec<usize> {
        let mut shares = vec![0; parts];
        for node in (0..nodes).filter(|_| parts > 0) {
            shares[match self.pattern {
                Pattern::Falling | Pattern::Negative => 0,
                Pattern::Rising => parts - 1,
                Pattern::Level => node % parts,
                Pattern::Random(_) => self.number(None) % parts,
            }] += 1;
        }
        shares
    }

    /// A value of a shape that holds the definition `own`, with about this many of its nodes.
    /// `index` is the place of its first node among those of the whole.
    fn grow(
        &mut self,
        shape: &Shape,
        own: usize,
        nodes: usize,
        index: usize,
        depth: usize,
    ) -> Option<Input> {
        let (parameters, depth) = (
            self.parameters,
            Some(depth + 1).filter(|depth| *depth < MAX_DEPTH)?,
        );
        let id = match shape {
            Shape::Boxed(inner) => return self.grow(inner, own, nodes, index, depth),
            Shape::List(element, length) => {
                let mut shares = self.split(nodes, length.unwrap_or(nodes));
                shares.retain(|share| *share > 0 || length.is_some());
                let children = shares
                    .into_iter()
                    .map(|share| self.grow(element, own, share, index, depth));
                return children.collect::<Option<_>>().map(Input::List);
            }
            Shape::Defined(id) => *id,
            _ => return None,
        };
        let definition = &parameters.definitions[id];
        let is_child = |shape: &Shape| parameters.holds(shape, own);
        let arity = |at: usize| {
            definition.variants[at]
                .1
                .iter()
                .filter(|(_, shape)| is_child(shape))
                .count()
        };
        let all = 0..definition.variants.len();
        let mut fitting: Vec<usize> = all
            .clone()
            .filter(|at| (arity(*at) > 0) == (nodes > 0))
            .listed();
        if fitting.is_empty() {
            fitting.push_all(all);
        }
        let variant = fitting[self.number(Some(index)).checked_rem(fitting.len())?];
        let is_node = definition.is_own && arity(variant) > 0;
        let mut shares = self
            .split(nodes.saturating_sub(is_node.into()), arity(variant))
            .into_iter();
        let (name, shapes) = &definition.variants[variant];
        let (mut fields, mut next) = (Vec::new(), index + usize::from(is_node));
        for (name, shape) in shapes {
            let value = if is_child(shape) {
                let share = shares.next()?;
                next += share;
                self.grow(shape, own, share, next - share, depth)
            } else {
                self.sample(shape, (is_node || index > 0).then_some(index))
            };
            fields.push((name.clone(), value?));
        }
        Some(Input::Record(Record {
            name: name.clone(),
            definition: id,
            variant,
            is_node,
            has_measures: definition.has_measures,
            is_recursive: definition.is_own
                && (0..definition.variants.len()).any(|at| arity(at) > 0),
            fields,
        }))
    }
}
