//! A derivation as it is drawn, and the builder that keeps it within bounds as it is recorded.
//!
//! Judgements are already text here, in the notation of [`super::notation::formula`].

use crate::semantics::eval::recorder::Mark;
use crate::text::source::Span;

/// A rule with more premises than this would fit on no page.
const MAX_PREMISES: usize = 48;

pub struct Derivation {
    /// The root comes first, and every node before its premises.
    pub nodes: Vec<Node>,
    /// The names that judgements use, each with what it stands for.
    pub legend: Vec<(String, String)>,
    /// Sentences to show under the tree, such as why some premises are left out.
    pub notes: Vec<String>,
    /// What the course writes around the name of a rule.
    pub brackets: [char; 2],
}

pub enum Node {
    Inference(Inference),
    /// Premises in a row that are not judgements, such as `ρ(x) = v`.
    Conditions(Vec<String>),
    /// The premise that does not hold, as a sentence.
    Failure(String),
    /// Premises that are past the bounds.
    Omitted,
}

pub struct Inference {
    /// `None` if the derivation fails before the rule is chosen.
    pub rule: Option<&'static str>,
    /// The source of what the judgement is about.
    pub span: Span,
    pub judgement: String,
    pub premises: Vec<usize>,
    /// Whether a failure is among its premises, or theirs.
    pub fails: bool,
}

impl Derivation {
    /// A rule's name as the course writes it, or `?`.
    pub fn label(&self, inference: &Inference) -> String {
        let [open, close] = self.brackets;
        inference.rule.map_or("?".into(), |rule| format!("{open}{rule}{close}"))
    }

    /// Whether a node has a judgement among its premises.
    pub fn is_branch(&self, node: usize) -> bool {
        self.premises(node).iter().any(|&it| matches!(self.nodes[it], Node::Inference(_)))
    }

    pub fn premises(&self, node: usize) -> &[usize] {
        match &self.nodes[node] {
            Node::Inference(inference) => &inference.premises,
            _ => &[],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Bounds {
    /// How many levels of rules are kept.
    pub depth: usize,
    /// How many rules are kept.
    pub size: usize,
}

/// Builds a tree from the root up. Each open judgement carries a `T` until it is concluded.
pub struct Builder<T> {
    bounds: Bounds,
    nodes: Vec<Node>,
    open: Vec<Open<T>>,
    /// How many more judgements are open but past the bounds, which take no memory.
    unrecorded: usize,
    rules: usize,
    omissions: Vec<String>,
}

struct Open<T> {
    /// The inference that premises are added to, and how many levels it is from the root.
    node: usize,
    level: usize,
    /// Whether each premise goes before the earlier ones.
    is_reversed: bool,
    /// `None` for a judgement that is skipped, whose premises go to the one below it.
    pending: Option<T>,
}

impl<T> Builder<T> {
    pub fn new(bounds: Bounds) -> Self {
        let (nodes, open, omissions) = (Vec::new(), Vec::new(), Vec::new());
        Self { bounds, nodes, open, unrecorded: 0, rules: 0, omissions }
    }

    pub fn mark(&self) -> Mark {
        self.open.len() + self.unrecorded
    }

    /// Opens a premise of the innermost judgement. `start` gives its text up to the result, and is
    /// called only if it is kept.
    pub fn open(&mut self, span: Span, start: impl FnOnce() -> (String, T)) {
        if self.unrecorded > 0 || !self.has_room() {
            self.unrecorded += 1;
            return;
        }
        let (judgement, pending) = start();
        let inference = Inference { rule: None, span, judgement, premises: vec![], fails: false };
        let level = self.open.last().map_or(1, |below| below.level + 1);
        let node = self.add(Node::Inference(inference));
        self.open.push(Open { node, level, is_reversed: false, pending: Some(pending) });
        self.rules += 1;
    }

    /// Opens a judgement that the chosen level of the course does not have.
    pub fn skip(&mut self) {
        match self.open.last() {
            Some(&Open { node, level, is_reversed, .. }) if self.unrecorded == 0 => {
                self.open.push(Open { node, level, is_reversed, pending: None });
            }
            _ => self.unrecorded += 1,
        }
    }

    /// Whether what is added now to the innermost judgement is part of the tree.
    pub fn is_recording(&mut self) -> bool {
        self.unrecorded == 0 && !matches!(self.latest_premise(), Some(Node::Omitted))
    }

    pub fn condition(&mut self, text: impl FnOnce() -> String) {
        if !self.is_recording() {
            return;
        }
        match self.latest_premise() {
            Some(Node::Conditions(earlier)) => earlier.push(text()),
            _ => drop(self.add(Node::Conditions(vec![text()]))),
        }
    }

    /// Says that the innermost judgement has more premises, which were past the bounds.
    pub fn omit(&mut self) {
        if self.unrecorded == 0 && self.has_room() {
            self.add(Node::Omitted);
        }
    }

    /// Shows the premises of the innermost judgement in the opposite order to that of their coming.
    pub fn reverse_premises(&mut self) {
        if let (Some(open), 0) = (self.open.last_mut(), self.unrecorded) {
            open.is_reversed = true;
        }
    }

    /// Names the rule of the first judgement opened since `mark`.
    pub fn name_rule(&mut self, mark: Mark, name: &'static str) {
        if let Some(&Open { node, pending: Some(_), .. }) = self.open.get(mark)
            && let Node::Inference(inference) = &mut self.nodes[node]
        {
            inference.rule = Some(name);
        }
    }

    /// What the first judgement opened since `mark` carries.
    pub fn pending_at(&mut self, mark: Mark) -> Option<&mut T> {
        self.open.get_mut(mark)?.pending.as_mut()
    }

    /// The next to [`conclude`](Self::conclude) of the judgements opened since `mark`.
    pub fn innermost_since(&mut self, mark: Mark) -> Option<&mut T> {
        self.unrecorded = self.unrecorded.min(mark.saturating_sub(self.open.len()));
        while self.open.get(mark..)?.last()?.pending.is_none() {
            self.open.pop();
        }
        self.open.last_mut()?.pending.as_mut()
    }

    /// Ends the text of the innermost judgement with its result.
    pub fn conclude(&mut self, result: &str) {
        if let Some(inference) = self.innermost() {
            inference.judgement.push_str(result);
        }
        self.open.pop();
    }

    /// Adds the premise that does not hold, as near to where it belongs as the bounds allow.
    pub fn fail(&mut self, message: String) {
        self.add(Node::Failure(message));
        for open in self.open.iter().rev().filter(|open| open.pending.is_some()) {
            if let Node::Inference(inference) = &mut self.nodes[open.node]
                && std::mem::replace(&mut inference.fails, true)
            {
                break;
            }
        }
    }

    /// The judgements that are still open get `?` as their result.
    pub fn finish(mut self, legend: Vec<(String, String)>, brackets: [char; 2]) -> Derivation {
        while self.innermost_since(0).is_some() {
            self.conclude("?");
        }
        Derivation { nodes: self.nodes, legend, notes: self.omissions, brackets }
    }

    /// Whether the innermost judgement may have another premise. If not, the tree says so.
    fn has_room(&mut self) -> bool {
        let Some(&Open { level, .. }) = self.open.last() else { return true };
        let count = self.innermost().map_or(0, |inference| inference.premises.len());
        if let Some(Node::Omitted) = self.latest_premise() {
            return false;
        }
        let Bounds { depth, size } = self.bounds;
        let reason = if level >= depth {
            format!("Premises past depth {depth} are left out; `--depth` sets the limit.")
        } else if self.rules >= size {
            format!("Premises past the first {size} rules are left out; `--size` sets the limit.")
        } else if count >= MAX_PREMISES {
            format!("A rule's premises past the first {MAX_PREMISES} are left out.")
        } else {
            return true;
        };
        if !self.omissions.contains(&reason) {
            self.omissions.push(reason);
        }
        self.add(Node::Omitted);
        false
    }

    fn add(&mut self, node: Node) -> usize {
        let index = self.nodes.len();
        let goes_first = self.is_reversed() && !matches!(node, Node::Failure(_));
        self.nodes.push(node);
        if let Some(Inference { premises, .. }) = self.innermost() {
            premises.insert(if goes_first { 0 } else { premises.len() }, index);
        }
        index
    }

    fn is_reversed(&self) -> bool {
        self.open.last().is_some_and(|open| open.is_reversed)
    }

    fn latest_premise(&mut self) -> Option<&mut Node> {
        let latest = *self.innermost()?.premises.iter().max()?;
        Some(&mut self.nodes[latest])
    }

    fn innermost(&mut self) -> Option<&mut Inference> {
        match &mut self.nodes[self.open.last()?.node] {
            Node::Inference(inference) => Some(inference),
            _ => None,
        }
    }
}
