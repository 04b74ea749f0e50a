//! Cuts the models into pieces that can be parsed one by one.

use crate::keys::{Keys, Reader};
use crate::tokens::{Token, after, find, text, tokens};
use std::path::{Path, PathBuf};

/// One item, one member of an inherent impl, or one derive.
pub struct Piece {
    /// What the paths of its module's items start with.
    pub module: String,
    pub file: usize,
    pub line: usize,
    pub text: String,
    /// For a derive, its trait. The text is then the name of the type.
    pub derive: Option<String>,
    /// The pieces that define the macros which it names.
    pub macros: Vec<usize>,
    pub keys: Keys,
}

#[derive(Default)]
pub struct Models {
    pub files: Vec<String>,
    pub pieces: Vec<Piece>,
    /// The file, the first line and the text of each function's body.
    pub bodies: Vec<(usize, usize, String)>,
    pub macro_names: Vec<String>,
    pub exported_macros: Vec<(String, usize)>,
}

#[derive(Clone)]
struct Module<'a> {
    prefix: String,
    directory: PathBuf,
    file: usize,
    /// The name, the piece and the rules of each macro that has been defined so far.
    macros: Vec<(&'a str, usize, &'a [Token<'a>])>,
}

/// Each item, with the index of its first token after the attributes and the visibility.
fn items<'t, 'a>(mut tokens: &'t [Token<'a>]) -> Vec<(&'t [Token<'a>], usize)> {
    let mut all = Vec::new();
    while !tokens.is_empty() {
        let mut start = 0;
        while tokens[start] == "#" {
            start = after(tokens, start + 1);
        }
        if tokens[start] == "pub" {
            start = if tokens[start + 1] == "(" {
                after(tokens, start + 1)
            } else {
                start + 1
            };
        }
        let ends_at_semicolon = ["use", "type", "static"].contains(&tokens[start].text)
            || tokens[start] == "const" && tokens[start + 1] != "fn";
        let end = find(
            tokens,
            start,
            if ends_at_semicolon {
                &[";"]
            } else {
                &[";", "{"]
            },
        );
        let item;
        (item, tokens) = tokens.split_at(after(tokens, end));
        all.push((item, start));
    }
    all
}

/// What is between the brackets that end the item.
fn inside<'t, 'a>(item: &'t [Token<'a>]) -> &'t [Token<'a>] {
    &item[find(item, 0, &["{"]) + 1..item.len() - 1]
}

impl Models {
    pub fn read(root: &Path) -> Models {
        let mut models = Models::default();
        let module = Module {
            prefix: String::new(),
            directory: PathBuf::new(),
            file: 0,
            macros: Vec::new(),
        };
        models.file(root, Path::new("lib.rs"), module);
        models
    }

    fn file(&mut self, root: &Path, path: &Path, module: Module) {
        let source = std::fs::read_to_string(root.join(path));
        let source = source.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        self.files.push(path.display().to_string());
        let file = self.files.len() - 1;
        self.module(root, &tokens(&source), Module { file, ..module });
    }

    fn module<'a>(&mut self, root: &Path, tokens: &'a [Token<'a>], mut module: Module<'a>) {
        for (item, start) in items(tokens) {
            let open = find(item, start, &["{", ";"]);
            match item[start].text {
                "mod" => {
                    let name = item[start + 1].text;
                    self.add(&module, item, format!("{} {{}}", text(&item[..open])));
                    let inner = Module {
                        prefix: format!("{}{name}::", module.prefix),
                        directory: module.directory.join(name),
                        ..module.clone()
                    };
                    if item[open] == ";" {
                        self.file(root, &inner.directory.with_extension("rs"), inner);
                    } else {
                        self.module(root, inside(item), inner);
                    }
                }
                "macro_rules" => {
                    let (name, index) =
                        (item[start + 2].word().expect("a name"), self.pieces.len());
                    self.add(
                        &module,
                        &[Token {
                            text: ";",
                            ..item[0]
                        }],
                        text(item),
                    );
                    self.macro_names.push(name.to_owned());
                    if item[..start].iter().any(|token| *token == "macro_export") {
                        self.exported_macros.push((name.to_owned(), index));
                    } else {
                        module.macros.push((name, index, inside(item)));
                    }
                }
                "impl" if find(item, start, &["for", "{"]) == open => {
                    for (member, _) in items(inside(item)) {
                        let header = item[..=open].iter().map(|token| Token {
                            line: member[0].line,
                            ..*token
                        });
                        let alone: Vec<Token> = header
                            .chain(member.iter().copied())
                            .chain(item.last().map(|close| Token { line: 0, ..*close }))
                            .collect();
                        let outline = self.outline(module.file, &alone);
                        self.add(&module, &alone, outline);
                    }
                }
                _ if item[start + 1] == "!" => self.add(&module, item, text(item)),
                _ => {
                    let outline = self.outline(module.file, item);
                    self.add(&module, item, outline);
                    self.add_derives(&module, &item[..start], item[start + 1]);
                }
            }
        }
    }

    /// The text with each function's body replaced by its number, and its lines kept.
    fn outline(&mut self, file: usize, item: &[Token]) -> String {
        let (mut outline, mut kept, mut at) = (String::new(), 0, 0);
        while at < item.len() {
            let open = if item[at] == "fn" && item[at + 1] != "(" {
                find(item, at, &["{", ";"])
            } else {
                at
            };
            if open == at || item[open] == ";" {
                at = open + 1;
                continue;
            }
            at = after(item, open);
            let breaks = "\n".repeat(item[at - 1].line - item[open].line);
            outline += &format!(
                "{}{}cut{breaks}",
                text(&item[kept..=open]),
                self.bodies.len()
            );
            self.bodies
                .push((file, item[open].line, text(&item[open..at])));
            kept = at - 1;
        }
        outline + &text(&item[kept..])
    }

    fn add(&mut self, module: &Module, item: &[Token], text: String) {
        // The macros that it names, and those that they name.
        let (mut used, mut texts) = (Vec::new(), vec![item]);
        let is_import = item.iter().take(2).any(|token| *token == "use");
        while let Some(tokens) = texts.pop() {
            for pair in tokens.windows(2).filter(|pair| is_import || pair[1] == "!") {
                if let Some(found) = module.macros.iter().rfind(|(name, ..)| pair[0] == *name)
                    && !used.iter().any(|(index, _)| *index == found.1)
                {
                    used.push((found.1, found.2));
                    texts.push(found.2);
                }
            }
        }
        let mut arguments = item.to_vec();
        for (_, rules) in &used {
            let calls = (1..rules.len()).filter(|at| rules[at - 1] == "!");
            let calls = calls.filter(|at| {
                *at >= 2
                    && module
                        .macros
                        .iter()
                        .any(|(name, ..)| rules[at - 2] == *name)
            });
            calls.for_each(|at| arguments.extend(&rules[at..after(rules, at)]));
        }
        let mut reader = Reader {
            arguments: &arguments,
            keys: Keys::default(),
        };
        match items(item).first() {
            Some((_, start)) if item.get(start + 1).is_some_and(|next| *next == "!") => {
                used.iter().for_each(|(_, rules)| reader.read(rules))
            }
            _ => {
                reader.arguments = &[];
                reader.read(item)
            }
        }
        self.pieces.push(Piece {
            module: module.prefix.clone(),
            file: module.file,
            line: item[0].line,
            text,
            derive: None,
            macros: used.into_iter().map(|(index, _)| index).collect(),
            keys: reader.keys,
        });
    }

    fn add_derives(&mut self, module: &Module, attributes: &[Token], name: Token) {
        let Some(at) = attributes.iter().position(|token| *token == "derive") else {
            return;
        };
        for derive in attributes[at + 1..after(attributes, at + 1)]
            .iter()
            .filter_map(Token::word)
        {
            self.pieces.push(Piece {
                module: module.prefix.clone(),
                file: module.file,
                line: name.line,
                text: name.text.to_owned(),
                derive: Some(derive.to_owned()),
                macros: Vec::new(),
                keys: Keys {
                    implements: [derive.to_owned()].into(),
                    subjects: [name.text.to_owned()].into(),
                    ..Keys::default()
                },
            });
        }
    }
}
