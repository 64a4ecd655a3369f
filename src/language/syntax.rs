//! Terms as they are written: an operator-precedence parser with explicit stacks, so any depth will do.
//!
//! It is Dijkstra's shunting yard. Operands and open operators wait on two stacks, and an operator is built once the next
//! one binds less tightly, or a bracket closes.

use std::cmp::Ordering;

use typed_arena::Arena;

use super::literal::{is_numeral, negated_name, read_string, with_radix};
use super::rule::Kind;
use super::scanner::{Scanner, Word, is_name_char};
use super::signature::{Fixity, Grouping, Notation, Signature};
use crate::base::source::Fault;
use crate::term::{Store, Symbol};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// A name, with or without arguments in brackets.
    Name,
    Numeral,
    /// Its word has the quotes.
    String,
    /// Written in the symbol's notation.
    Operator(Symbol),
    Variable(Option<Kind>),
    /// Its one argument is followed by `...`.
    Each,
}

#[derive(Clone, Copy)]
pub(super) struct Syntax<'a> {
    pub(super) form: Form,
    /// The name, numeral or sign.
    pub(super) word: Word<'a>,
    pub(super) arguments: &'a [Syntax<'a>],
    /// Holds no variable and no `...`.
    pub(super) is_ground: bool,
}

impl<'a> Syntax<'a> {
    pub(super) fn new(form: Form, word: Word<'a>, arguments: &'a [Syntax<'a>]) -> Syntax<'a> {
        let is_ground = !matches!(form, Form::Variable(_) | Form::Each) && arguments.iter().all(|part| part.is_ground);
        Syntax { form, word, arguments, is_ground }
    }
}

/// Where a term stands.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) in_rule: bool,
    /// Tokens that end the term outside brackets, even if an operator is written the same way.
    pub(super) enders: &'static [&'static str],
}

/// What has begun and waits for its last operand.
enum Open<'a> {
    Group(Word<'a>),
    /// A name and `(`, and where its arguments start among the operands.
    Call(Word<'a>, usize),
    /// A prefix operator, an infix one, or a chain; with the number of its operands.
    Operator(Word<'a>, &'a Notation, usize),
}

/// Where a token stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    BeforeOperand,
    AfterOperand,
}

pub(super) struct TermParser<'a> {
    arena: &'a Arena<Syntax<'a>>,
    signature: &'a Signature,
    /// Those that hold in the text being read. Of two for one sign, the later counts.
    notations: Vec<&'a Notation>,
    /// The `/*` operators that have a notation.
    chained: Vec<Symbol>,
    open: Vec<Open<'a>>,
    brackets: usize,
    operands: Vec<Syntax<'a>>,
}

impl<'a> TermParser<'a> {
    pub(super) fn new(arena: &'a Arena<Syntax<'a>>, signature: &'a Signature, store: &Store) -> TermParser<'a> {
        let local = signature.local_notations.iter().map(|local| &local.notation);
        let symbols = signature.notations.iter().chain(local).map(|notation| notation.symbol);
        let chained = symbols.filter(|&symbol| store.symbols.theory(symbol).is_variadic()).collect();
        let notations = signature.notations.iter().collect();
        TermParser { arena, signature, notations, chained, open: Vec::new(), brackets: 0, operands: Vec::new() }
    }

    /// From now on it reads the rule file with this number, or with none, an input.
    pub(super) fn enter(&mut self, file: Option<usize>) {
        let local =
            self.signature.local_notations.iter().filter(|it| file.is_some_and(|file| it.files.contains(&file)));
        self.notations = self.signature.notations.iter().chain(local.map(|it| &it.notation)).collect();
    }

    pub(super) fn has_infix(&self, token: &str) -> bool {
        self.notations.iter().any(|it| it.token == token && matches!(it.fixity, Fixity::Infix(_)))
    }

    pub(super) fn signature(&self) -> &'a Signature {
        self.signature
    }

    pub(super) fn term(&mut self, scanner: &mut Scanner<'a>, context: Context) -> Result<Syntax<'a>, Fault> {
        self.open.clear();
        self.operands.clear();
        self.brackets = 0;
        loop {
            while !self.operand(scanner, context)? {}
            if !self.after_operand(scanner, context)? {
                return Ok(self.operands.pop().expect("a finished term is one operand"));
            }
        }
    }

    /// Reads where an operand is due. False if what it read, such as `(`, leaves one due still.
    fn operand(&mut self, scanner: &mut Scanner<'a>, context: Context) -> Result<bool, Fault> {
        let notation = self.notation(scanner, Place::BeforeOperand);
        // `-7` is a numeral, unless the file has given `-` a meaning of its own.
        let signs_numerals = notation.is_none() || self.signature.symbol("int'sub").is_some();
        if signs_numerals && let Some(name) = negated_name(scanner.rest()).filter(|name| self.is_number(name)) {
            self.build(Form::Numeral, scanner.take(1 + name.len()), 0);
        } else if scanner.sees("\"") {
            if !self.signature.literals.has_strings {
                return Err(scanner.unexpected("a term").help("a string needs `use string` in the rule file"));
            }
            self.build(Form::String, read_string(scanner)?, 0);
        } else if let Some(notation) = notation {
            let word = scanner.take(notation.token.len());
            if notation.fixity == Fixity::Prefix {
                self.open.push(Open::Operator(word, notation, 1));
                return Ok(false);
            }
            self.build(Form::Operator(notation.symbol), word, 0);
        } else if let Some(bracket) = scanner.eat("(") {
            self.open.push(Open::Group(bracket));
            self.brackets += 1;
            return Ok(false);
        } else {
            return self.named(scanner, context);
        }
        Ok(true)
    }

    fn named(&mut self, scanner: &mut Scanner<'a>, context: Context) -> Result<bool, Fault> {
        let shared = (!context.in_rule).then(|| shared_name(scanner)).flatten();
        let qualified = shared.or_else(|| self.qualified_name(scanner));
        let name = qualified.or_else(|| scanner.name()).ok_or_else(|| scanner.unexpected("a term"))?;
        if qualified.is_none() && self.is_number(name.text) {
            self.build(Form::Numeral, name, 0);
        } else if context.in_rule
            && qualified.is_none()
            && (name.text == "_" || name.text.starts_with(char::is_uppercase))
        {
            if scanner.sees("(") {
                let help = "in a rule, the name of an operator starts with a small letter";
                return Err(name.fault(format!("the variable `{}` cannot have arguments", name.text)).help(help));
            }
            let kind = self.kind(scanner)?;
            self.build(Form::Variable(kind), name, 0);
        } else if scanner.eat("(").is_some() && scanner.eat(")").is_none() {
            self.open.push(Open::Call(name, self.operands.len()));
            self.brackets += 1;
            return Ok(false);
        } else {
            self.build(Form::Name, name, 0);
        }
        Ok(true)
    }

    fn is_number(&self, name: &str) -> bool {
        let has_radix = self.signature.literals.has_radixes && with_radix(name).is_some();
        is_numeral(name) || has_radix && self.signature.symbol(name).is_none()
    }

    /// Reads a name such as `lib.size`, if one comes next.
    fn qualified_name(&self, scanner: &mut Scanner<'a>) -> Option<Word<'a>> {
        let rest = scanner.rest();
        let after_alias = |alias: &String| rest.strip_prefix(alias.as_str())?.strip_prefix('.');
        let own = self.signature.aliases.iter().find_map(after_alias).filter(|own| own.starts_with(is_name_char))?;
        let name = &rest[..rest.len() - own.trim_start_matches(is_name_char).len()];
        // Where the dot is a sign, it stays one between other names.
        (self.signature.is_qualified(name) || !self.has_infix(".")).then(|| scanner.take(name.len()))
    }

    fn kind(&self, scanner: &mut Scanner<'a>) -> Result<Option<Kind>, Fault> {
        let mut ahead = *scanner;
        let Some(name) = ahead.eat(":").and_then(|_| ahead.name()) else { return Ok(None) };
        let kind = match name.text {
            "int" => Kind::Int,
            "literal" => Kind::Literal,
            "atom" => Kind::Atom,
            "constant" => Kind::Constant,
            "string" if self.signature.literals.has_strings => Kind::String,
            _ if self.notation(scanner, Place::AfterOperand).is_some() => return Ok(None),
            "string" => return Err(name.fault("unknown kind `string`").help("it needs `use string`")),
            other => {
                let help = "the kinds are `int`, `literal`, `atom` and `constant`";
                return Err(name.fault(format!("unknown kind `{other}`")).help(help));
            }
        };
        *scanner = ahead;
        Ok(Some(kind))
    }

    /// Reads up to where the next operand is due. False at the end of the term.
    fn after_operand(&mut self, scanner: &mut Scanner<'a>, context: Context) -> Result<bool, Fault> {
        loop {
            let ends = |token: &str| context.enders.iter().any(|end| end.len() >= token.len() && scanner.sees(end));
            let infix =
                self.notation(scanner, Place::AfterOperand).filter(|infix| self.brackets > 0 || !ends(&infix.token));
            if scanner.sees("...") && infix.is_none_or(|infix| infix.token.len() < 3) {
                self.each(scanner.take(3), context)?;
            } else if let Some(infix) = infix {
                return self.infix(scanner.take(infix.token.len()), infix).map(|()| true);
            } else {
                while self.reduce_if(|_| true) {}
                match self.open.last() {
                    None => return Ok(false),
                    Some(Open::Call(..)) if scanner.eat(",").is_some() => return Ok(true),
                    Some(_) => self.close_bracket(scanner)?,
                }
            }
        }
    }

    fn close_bracket(&mut self, scanner: &mut Scanner<'a>) -> Result<(), Fault> {
        self.brackets -= 1;
        match (self.open.pop(), scanner.eat(")")) {
            (Some(Open::Call(name, first)), Some(_)) => self.build(Form::Name, name, self.operands.len() - first),
            (Some(Open::Call(word, _) | Open::Group(word)), None) if scanner.at_end() => {
                return Err(word.fault("the bracket that opens here is never closed").help("add `)`"));
            }
            (Some(Open::Call(..)), None) => return Err(scanner.unexpected("`,` or `)`")),
            (_, None) => return Err(scanner.unexpected("`)`")),
            _ => {}
        }
        Ok(())
    }

    /// `...` repeats all that stands since the last comma, bracket or sign of a `/*` operator.
    fn each(&mut self, dots: Word<'a>, context: Context) -> Result<(), Fault> {
        if !context.in_rule {
            return Err(dots.fault("`...` can stand only in a rule").help("write the arguments out"));
        }
        let chained = self.chained.clone();
        while self.reduce_if(|open| !chained.contains(&open.symbol)) {}
        self.build(Form::Each, dots, 1);
        Ok(())
    }

    /// Builds the open operators that bind more tightly, and then opens this one.
    fn infix(&mut self, word: Word<'a>, infix: &'a Notation) -> Result<(), Fault> {
        while let Some(Open::Operator(before, open, operands)) = self.open.last_mut() {
            match (open.precedence.cmp(&infix.precedence), open.fixity, infix.fixity) {
                (Ordering::Less, ..) => break,
                (Ordering::Greater, ..) | (_, Fixity::Prefix, _) => {}
                (_, Fixity::Infix(first), Fixity::Infix(second)) if first != second || first == Grouping::Neither => {
                    let message = format!("`{}` after `{}` can be read in two ways", word.text, before.text);
                    return Err(word.fault(message).help("add brackets, or declare both `left` or both `right`"));
                }
                // A chain of a `/*` operator is one node.
                _ if open.symbol == infix.symbol && self.chained.contains(&infix.symbol) => {
                    *operands += 1;
                    return Ok(());
                }
                (_, Fixity::Infix(Grouping::Right), _) => break,
                _ => {}
            }
            self.reduce_if(|_| true);
        }
        self.open.push(Open::Operator(word, infix, 2));
        Ok(())
    }

    fn reduce_if(&mut self, wanted: impl Fn(&Notation) -> bool) -> bool {
        let Some(&Open::Operator(word, notation, operands)) = self.open.last() else { return false };
        if wanted(notation) {
            self.open.pop();
            self.build(Form::Operator(notation.symbol), word, operands);
            return true;
        }
        false
    }

    /// Replaces the last `count` operands by a node over them.
    fn build(&mut self, form: Form, word: Word<'a>, count: usize) {
        let arguments = self.arena.alloc_extend(self.operands.drain(self.operands.len() - count..));
        self.operands.push(Syntax::new(form, word, arguments));
    }

    /// The longest token that comes next, among those that can stand at the place.
    fn notation(&self, scanner: &Scanner<'a>, place: Place) -> Option<&'a Notation> {
        let infix = place == Place::AfterOperand;
        let fitting = self.notations.iter().copied().filter(|it| matches!(it.fixity, Fixity::Infix(_)) == infix);
        fitting.filter(|it| scanner.sees(&it.token)).max_by_key(|it| it.token.len())
    }
}

/// `$7`: a name that `let` gives to a shared term.
pub(super) fn shared_name<'a>(scanner: &mut Scanner<'a>) -> Option<Word<'a>> {
    let digits = scanner.rest().strip_prefix('$')?.bytes().take_while(u8::is_ascii_digit).count();
    (digits > 0).then(|| scanner.take(1 + digits))
}
