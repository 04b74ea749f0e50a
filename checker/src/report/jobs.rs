//! The analysis of one function, split so that its costly half can run on any thread.

use super::{Proposal, Request};
use crate::ir::{
    Body, ConstParamId, Contract, FunctionId, Length, Program, ResourceId, StmtKind, TypeSize,
};
use crate::lean::{Listed, PushAll};
use crate::lower::{Digests, attributes, lower_for, lower_with};
use crate::resolve::{FnId, Owner};
use crate::run::{self, Counterexample, Parameters};
use crate::span::{Obstacle, ObstacleKind, Span};
use crate::spec::{Attribute, AttributeError, Budget, Claim, Key, Metric, Written, parse_budget};
use crate::types::Context;
use crate::verdict::{self, Alone, Inference, Judgement, Misuse, Share, Unbounded, Verdict};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// One function, lowered.
pub(super) struct Job {
    request: Request,
    attributes: Vec<Result<Attribute, AttributeError>>,
    /// The function itself, and for a trait's method each impl of it.
    subjects: Vec<Subject>,
    /// Present where arguments can be made up, to look for a counterexample.
    parameters: Option<Parameters>,
    /// The callees whose own jobs come first, each with the number of its job.
    awaited: Vec<(FunctionId, usize)>,
    /// What those found, by callee, if any found no bound.
    callees: Vec<(FunctionId, Key, Alone)>,
    /// Why it has no bound for each key, where it was not lowered.
    inherited: Vec<(Key, Unbounded)>,
}

struct Subject {
    /// The impl's method, if this is not the annotated function.
    implementation: Option<FnId>,
    program: Result<Program, Obstacle>,
}

pub(super) enum Outcome {
    /// For each attribute, the answer to each of its claims. Then the sizes that they use.
    Checked(
        Vec<Result<(Attribute, Vec<Answer>), AttributeError>>,
        Vec<TypeSize>,
    ),
    /// The bounds, and the relations between sizes.
    Inferred(Metric, Vec<(Key, Inference, Vec<Share>)>, Vec<String>),
}

pub(super) struct Answer {
    pub judgement: Result<Judgement, Misuse>,
    /// The impl's method that breaks a contract.
    pub culprit: Option<FnId>,
    pub counterexample: Option<Counterexample>,
}

/// Turns a panic into an obstacle, so that it costs no other function its result.
pub(super) fn guarded<T>(span: Span, work: impl FnOnce() -> T) -> Result<T, Obstacle> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text
            .or(payload.downcast_ref::<&str>().copied())
            .and_then(|text| text.lines().next())
            .unwrap_or("no message");
        Obstacle {
            kind: ObstacleKind::Internal,
            what: format!("the checker failed ({text})"),
            span,
        }
    })
}

fn unbounded(obstacle: &Obstacle) -> Unbounded {
    Unbounded {
        obstacle: obstacle.clone(),
        calls: Vec::new(),
    }
}

fn plain(verdict: Verdict) -> Judgement {
    Judgement {
        verdict,
        inferred: None,
        assumptions: Vec::new(),
    }
}

/// The method of another crate's trait that this one implements, if it has a contract to keep.
pub(super) fn foreign_contract(cx: &Context, id: FnId) -> Option<FnId> {
    let declaration = cx.trait_method_of(id)?;
    cx.other_crate_of(declaration)?;
    let attributes = attributes(cx, declaration);
    let binds = attributes
        .iter()
        .flatten()
        .any(|attribute| !attribute.trusted);
    (binds && !crate::lower::is_declared(cx, declaration)).then_some(declaration)
}

impl Job {
    pub fn new(cx: &Context, id: FnId, request: &Request, digests: &Digests) -> Job {
        let function = cx.function(id);
        let keys = match request {
            Request::Check => &[][..],
            Request::Infer { keys, .. }
            | Request::Describe { keys, .. }
            | Request::Explain { keys, .. } => keys,
            Request::Judge(proposal) => std::slice::from_ref(&proposal.key),
        };
        let mut subjects = vec![Subject {
            implementation: None,
            program: guarded(function.span, || lower_with(cx, id, None, keys, digests)),
        }];
        let is_check = matches!(request, Request::Check);
        if is_check && matches!(function.owner, Owner::Trait(_)) {
            match guarded(function.span, || cx.implementations(id)).flatten() {
                Ok(methods) => subjects.push_all(
                    methods
                        .into_iter()
                        .filter(|method| cx.other_crate_of(*method).is_none())
                        .map(|method| Subject {
                            implementation: Some(method),
                            program: guarded(cx.function(method).span, || {
                                lower_for(cx, method, Some(id), keys)
                            }),
                        }),
                ),
                Err(obstacle) => subjects.push(Subject {
                    implementation: None,
                    program: Err(obstacle),
                }),
            }
        }
        let attributes = match request {
            Request::Check => attributes(cx, id),
            Request::Infer { .. } | Request::Describe { .. } | Request::Explain { .. } => {
                Vec::new()
            }
            Request::Judge(proposal) => vec![subjects[0].propose(proposal, function.span)],
        };
        Job {
            request: request.clone(),
            attributes,
            subjects,
            awaited: Vec::new(),
            callees: Vec::new(),
            inherited: Vec::new(),
            parameters: guarded(function.span, || {
                is_check.then(|| run::parameters(cx, id))?
            })
            .ok()
            .flatten(),
        }
    }

    /// One whose outcome is a callee's reasons, unless a caller may get past one of them.
    pub fn inheriting(request: &Request, reasons: Vec<(Key, Unbounded)>) -> Option<Job> {
        let program = Err(reasons.first()?.1.obstacle.clone());
        let is_passed_on = reasons.iter().all(|reason| !verdict::is_final(&reason.1));
        is_passed_on.then(|| Job {
            request: request.clone(),
            attributes: Vec::new(),
            subjects: vec![Subject {
                implementation: None,
                program,
            }],
            parameters: None,
            awaited: Vec::new(),
            callees: Vec::new(),
            inherited: reasons,
        })
    }

    /// Whether every caller is too large to be analysed, if this has no bound.
    pub fn is_bulky(&self) -> bool {
        let program = self.subjects[0].program.as_ref();
        !self.inherited.is_empty() || program.is_ok_and(verdict::is_bulky)
    }

    /// How many functions the root reaches.
    pub fn size(&self) -> usize {
        let program = self.subjects[0].program.as_ref();
        program.map_or(0, |program| program.functions.len())
    }

    pub fn is_self_contained(&self) -> bool {
        self.subjects[0]
            .program
            .as_ref()
            .is_ok_and(|program| program.is_self_contained)
    }

    /// All that lowering did not understand, whether or not a run can reach it.
    pub fn obstacles(&self) -> Vec<Obstacle> {
        let mut found = Vec::new();
        for subject in &self.subjects {
            match &subject.program {
                Ok(program) => found.push_all(program.obstacles().into_iter().cloned()),
                Err(obstacle) => found.push(obstacle.clone()),
            }
        }
        found
    }

    /// The user's functions that the root reaches, nearest first.
    pub fn reached(&self) -> Vec<(FunctionId, FnId)> {
        let mut found = Vec::new();
        if let Ok(program) = &self.subjects[0].program {
            for (function, at) in program.functions.iter().zip(0..).skip(1) {
                found.push_all(function.item.map(|item| (FunctionId(at), FnId(item))));
            }
        }
        found
    }

    /// `earlier` gives the number of a function's job, if it has one so far.
    pub fn await_callees(&mut self, earlier: &dyn Fn(FnId) -> Option<usize>) {
        for (callee, item) in self.reached() {
            self.awaited
                .push_all(earlier(item).map(|job| (callee, job)));
        }
    }

    pub fn awaited(&self) -> impl Iterator<Item = usize> {
        self.awaited.iter().map(|callee| callee.1)
    }

    /// Takes note of the outcomes of the [`Self::awaited`] jobs.
    pub fn learn(&mut self, outcomes: &[Option<Outcome>]) {
        for &(callee, job) in &self.awaited {
            let Some(Outcome::Inferred(_, inferences, _)) = &outcomes[job] else {
                continue;
            };
            for (key, inference, _) in inferences {
                let alone = match &inference.bound {
                    Ok(_) => Alone::Bounded,
                    Err(why) => Alone::Unbounded(why.clone()),
                };
                self.callees.push((callee, key.clone(), alone));
            }
        }
        if (self.callees.iter()).all(|callee| matches!(callee.2, Alone::Bounded)) {
            self.callees.clear();
        }
    }

    fn infer(&self, key: &Key, metric: &Metric) -> Inference {
        if let Some((_, why)) = self.inherited.iter().find(|reason| reason.0 == *key) {
            return Inference {
                bound: Err(why.clone()),
                assumptions: Vec::new(),
            };
        }
        let alone = |id: FunctionId| {
            let rest = &self.callees[self.callees.partition_point(|callee| callee.0 < id)..];
            let mut own = rest.iter().take_while(|callee| callee.0 == id);
            Some(&own.find(|callee| callee.1 == *key)?.2)
        };
        self.subjects[0].infer(|program| {
            let doubt = (!self.callees.is_empty())
                .then(|| verdict::doubt(program, &alone))
                .flatten();
            verdict::infer(program, key, metric, doubt.as_ref())
        })
    }

    pub fn run(self) -> Outcome {
        match &self.request {
            Request::Infer { keys, metric }
            | Request::Describe { keys, metric }
            | Request::Explain { keys, metric } => {
                let infer = |key: &Key| (key.clone(), self.infer(key, metric));
                let mut inferences: Vec<_> = keys.iter().map(infer).listed();
                // The depth of parallel code is worth showing beside its work, where the two differ.
                if keys == &[Key::Work] && self.subjects[0].is_parallel() {
                    let exact = |inference: &Inference| {
                        inference
                            .bound
                            .as_ref()
                            .ok()
                            .map(|bound| bound.exact.clone())
                    };
                    let depth = infer(&Key::Depth);
                    inferences
                        .push_all((exact(&depth.1) != exact(&inferences[0].1)).then_some(depth));
                }
                let is_bounded = inferences
                    .iter()
                    .any(|(_, inference)| inference.bound.is_ok());
                let relate = || self.subjects[0].analyse(verdict::size_relations).ok()?;
                let relations = (is_bounded && matches!(self.request, Request::Describe { .. }))
                    .then(relate)
                    .flatten();
                let itemise = |(key, inference): (Key, Inference)| {
                    let is_wanted =
                        matches!(self.request, Request::Explain { .. }) && inference.bound.is_ok();
                    let find = || {
                        self.subjects[0].analyse(|program| verdict::shares(program, &key, metric))
                    };
                    let shares = is_wanted
                        .then(find)
                        .and_then(Result::ok)
                        .unwrap_or_default();
                    (key, inference, shares)
                };
                Outcome::Inferred(
                    metric.clone(),
                    inferences.into_iter().map(itemise).listed(),
                    relations.unwrap_or_default(),
                )
            }
            Request::Check | Request::Judge(_) => {
                // A program carries only the attributes that are well formed.
                let mut index = 0;
                let judge = |attribute: &Result<Attribute, AttributeError>| {
                    let attribute = attribute.clone()?;
                    let answers = self.judge(index, &attribute);
                    index += 1;
                    Ok((attribute, answers))
                };
                let programs = self.subjects[0]
                    .program
                    .iter()
                    .flat_map(|program| [Some(program), program.memory.as_deref()]);
                let sizes = programs.flatten().flat_map(|program| program.sizes.clone());
                Outcome::Checked(self.attributes.iter().map(judge).listed(), sizes.listed())
            }
        }
    }

    fn refute(&self, index: usize, claim: &Claim, verdict: Verdict) -> Option<Counterexample> {
        let (Claim::AtMost(key, written), Verdict::Exceeded | Verdict::Unknown) = (claim, verdict)
        else {
            return None;
        };
        // No single input breaks an order of growth.
        let Budget::Exact(budget) = &written.value else {
            return None;
        };
        let search = |program: &Program| {
            let contract = &program.function(program.root).contracts[index];
            run::counterexample(program, contract, self.parameters.as_ref()?, key, budget)
        };
        self.subjects[0].analyse(search).ok()?
    }

    /// A claim holds when it holds of every subject. The first that it fails for is the one reported.
    fn judge(&self, index: usize, attribute: &Attribute) -> Vec<Answer> {
        let first = self.subjects[0].judge(index, attribute).into_iter();
        let mut answers: Vec<Answer> = first
            .zip(&attribute.claims)
            .map(|(judgement, claim)| Answer {
                counterexample: judgement
                    .as_ref()
                    .ok()
                    .and_then(|judgement| self.refute(index, claim, judgement.verdict)),
                judgement,
                culprit: None,
            })
            .listed();
        for subject in self.subjects[1..].iter().filter(|_| !attribute.trusted) {
            for (answer, next) in answers.iter_mut().zip(subject.judge(index, attribute)) {
                match (&mut answer.judgement, next) {
                    (Ok(so_far), _) if so_far.verdict != Verdict::Proved => {}
                    (Err(_), _) => {}
                    (Ok(so_far), Ok(next)) if next.verdict == Verdict::Proved => {
                        so_far.inferred = None;
                        so_far.assumptions.push_all(next.assumptions);
                    }
                    (Ok(_), judgement) => {
                        *answer = Answer {
                            judgement,
                            culprit: subject.implementation,
                            counterexample: None,
                        }
                    }
                }
            }
        }
        answers
    }
}

impl Subject {
    fn analyse<T>(&self, work: impl FnOnce(&Program) -> T) -> Result<T, Obstacle> {
        let program = self.program.as_ref().map_err(Obstacle::clone)?;
        guarded(program.function(program.root).span, || work(program))
    }

    /// Makes the proposal the root's first contract.
    fn propose(&mut self, proposal: &Proposal, span: Span) -> Result<Attribute, AttributeError> {
        let text = proposal.budget.clone();
        let value = parse_budget(&text).map_err(|_| AttributeError {
            span,
            message: format!("`{text}` is not a budget"),
            help: None,
        })?;
        let mut attribute = Attribute {
            span,
            metric: proposal.metric.clone(),
            claims: vec![Claim::AtMost(
                proposal.key.clone(),
                Written { value, text, span },
            )],
            ..Attribute::default()
        };
        let Ok(program) = &mut self.program else {
            return Ok(attribute);
        };
        let generics = program.const_params.iter().zip(0..);
        let mut consts: Vec<_> = generics
            .map(|(param, id)| (param.name.clone(), Length::Param(ConstParamId(id))))
            .listed();
        let resources = program.resources.iter().zip(0..);
        let resources = resources
            .map(|(resource, id)| (resource.name.clone(), ResourceId(id)))
            .listed();
        let contracts = &mut program.functions[program.root.0 as usize].contracts;
        let requires = |contract: &Contract| {
            contract
                .attribute
                .requires
                .as_ref()
                .map(|requires| requires.text.clone())
        };
        if let Some(first) = contracts.first()
            && requires(first).is_some()
            && contracts
                .iter()
                .all(|other| requires(other) == requires(first))
        {
            attribute.requires = first.attribute.requires.clone();
            attribute.sizes = first.attribute.sizes.clone();
            consts.push_all(first.consts.iter().cloned());
        }
        let contract = Contract {
            proved_under: None,
            attribute: attribute.clone(),
            consts,
            resources,
        };
        contracts.insert(0, contract.clone());
        if let Some(memory) = &mut program.memory {
            memory.functions[memory.root.0 as usize]
                .contracts
                .insert(0, contract);
            program.sizes.clone_from(&memory.sizes);
        }
        Ok(attribute)
    }

    fn is_parallel(&self) -> bool {
        self.contains(|kind| matches!(kind, StmtKind::Fork(..) | StmtKind::Region(..)))
    }

    fn contains(&self, is_wanted: impl Fn(&StmtKind) -> bool) -> bool {
        let mut found = false;
        for function in self.program.iter().flat_map(|program| &program.functions) {
            if let Body::Code(code) = &function.body {
                crate::ir::walk(code, &mut |stmt| {
                    found |= is_wanted(&stmt.kind);
                    !found
                });
            }
        }
        found
    }

    fn infer(&self, engine: impl FnOnce(&Program) -> Inference) -> Inference {
        let inference = self.analyse(engine);
        inference.unwrap_or_else(|obstacle| Inference {
            bound: Err(unbounded(&obstacle)),
            assumptions: Vec::new(),
        })
    }

    /// One result for each claim of the attribute.
    fn judge(&self, index: usize, attribute: &Attribute) -> Vec<Result<Judgement, Misuse>> {
        let judged = self.analyse(|program| {
            let root = program.function(program.root);
            let mut judgements = verdict::judge(program, &root.contracts[index]);
            assert_eq!(
                judgements.len(),
                attribute.claims.len(),
                "a claim was not judged"
            );
            // A declaration with no body has nothing to break a claim, but can still misuse a name.
            if matches!(root.body, Body::Contract) && !attribute.trusted {
                judgements
                    .iter_mut()
                    .flatten()
                    .for_each(|judgement| *judgement = plain(Verdict::Proved));
            }
            judgements
        });
        judged.unwrap_or_else(|obstacle| {
            let unknown = Judgement {
                inferred: Some(Err(unbounded(&obstacle))),
                ..plain(Verdict::Unknown)
            };
            vec![Ok(unknown); attribute.claims.len()]
        })
    }
}
