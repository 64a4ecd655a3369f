//! Random rule files, from grammars. Many are close to being confluent or terminating. Some are not well formed, and are
//! thrown away.

use fastrand::Rng;

#[derive(Clone, Copy)]
pub(super) enum Family {
    Integers,
    Terms,
    Sequences,
    Formulas,
    Sorts,
}

/// In a choice, `$` and a letter stands for one of that letter's choices. The first few of each need no more depth.
/// `@` and a letter is a variable: on the left any of that letter's, and later one that the left side has.
struct Grammar {
    header: &'static str,
    rules: &'static [&'static str],
    choices: &'static [(char, usize, &'static [&'static str])],
    variables: &'static [(char, &'static [&'static str], &'static str)],
}

const INTEGERS: Grammar = Grammar {
    header: "use int  op f/1, g/2, box/1, coin/0",
    rules: &[
        "f($p) => $r $c",
        "f($p) => $r $c",
        "f(@n:int) => $r if $t",
        "g($p, $p) => $r $c",
        "g(@n:int, @n:int) => $r if $t, $t",
        "g(@n, @n) => $r if $t",
        "f(@n) => f(@n - 1) if @n > $k",
        "coin => $k",
    ],
    choices: &[
        ('k', 4, &["0", "1", "2", "-1"]),
        ('p', 5, &["@n:int", "@n:int", "@n", "$k", "true", "box($p)"]),
        (
            'e',
            4,
            &["@n", "@n", "@n - 1", "$k", "@n + 1", "@n - @n", "div(@n, 2)", "mod(@n, @n)", "max($e, $k)", "0 - @n"],
        ),
        ('a', 1, &["$e", "$e", "$e", "$e", "$e", "box($e)", "f($e)", "coin", "$e > $k"]),
        ('r', 1, &["$e", "$k", "f($a)", "f($a)", "g($a, $a)", "g($a, $a)", "box($r)"]),
        (
            't',
            6,
            &[
                "@n > $k",
                "@n <= $k",
                "@n < @n",
                "@n >= $e",
                "@n == $e",
                "@n != $e",
                "not $t",
                "f($e) == $k",
                "mod(@n, 2) == $k",
            ],
        ),
        ('c', 3, &["", "if $t", "if $t, $t"]),
    ],
    variables: &[('n', &["M", "N", "K"], "1")],
};

const TERMS: Grammar = Grammar {
    header: "op f/1, g/2, h/1, a/0, b/0, k/0, s/1, c/2, m/2 comm",
    rules: &[
        "f($p) => $r $c",
        "f($p) => $r $c",
        "g($p, $p) => $r $c",
        "g($p, $p) => $r $c",
        "h($p) => $v $c",
        "f($p) => c(V, $r) if V := h($v)",
        "g($p, $p) => V if s(V) := $r",
        "k => $v",
    ],
    choices: &[
        ('p', 6, &["@x", "@x", "@x", "a", "b", "@x:constant", "s($p)", "s($p)", "c($p, $p)", "h($p)", "m($p, $p)"]),
        ('v', 4, &["@x", "@x", "a", "b", "s($v)"]),
        ('r', 1, &["$v", "$v", "$v", "f($r)", "g($r, $v)", "h($v)", "c($r, $v)", "k"]),
        (
            't',
            5,
            &["@x == $v", "@x != $v", "h(@x) == a", "h(@x) != a", "s(_) := @x", "not $t", "$r == $v", "s(@x) := $r"],
        ),
        ('c', 4, &["", "", "if $t", "if $t"]),
    ],
    variables: &[('x', &["X", "Y", "Z"], "a")],
};

const SEQUENCES: Grammar = Grammar {
    header: "use int  op f/1, g/2, a/0, b/0, s/1, bag/* comm, list/*, sum/2 assoc comm",
    rules: &[
        "bag($p, $p, A...) => bag($r, A...) $c",
        "bag($p, A...) => $w $c",
        "list(A..., $p, $p, B...) => list(A..., $r, B...) $c",
        "list(A..., X, Y, B...) => list(A..., Y, X, B...) if $o",
        "f($q) => $w $c",
        "f($q) => $w $c",
        "g($p, $q) => $w $c",
        "g(list(A...), list(B...)) => list(B..., A...)",
        "f(list(s(A)...)) => $w",
        "f(bag(list(A...)...)) => bag(A... ...)",
        "sum($p, $p) => $r",
        "s($p) => $r",
        "$z",
    ],
    choices: &[
        ('z', 4, &["false => true", "_ > _ => true", "0 => 1", "true => $r"]),
        ('o', 4, &["X > Y", "X < Y", "X >= Y", "f(X) > f(Y)"]),
        ('p', 6, &["@x", "@x", "@x", "a", "b", "@x:int", "s($p)"]),
        (
            'q',
            6,
            &[
                "bag($p, A...)",
                "list($p, A...)",
                "bag(A...)",
                "list(A..., $p)",
                "bag($p, $p, A...)",
                "list(A..., $p, _...)",
            ],
        ),
        ('r', 4, &["@x", "@x", "a", "b", "s($r)", "f(bag($r))", "sum($r, $r)"]),
        (
            's',
            5,
            &[
                "bag(A...)",
                "list(A...)",
                "bag($r, A...)",
                "list(A..., $r)",
                "list(s(A)...)",
                "bag(A..., A...)",
                "bag(f(A)...)",
            ],
        ),
        ('w', 4, &["$r", "$s", "f($s)", "g($r, $s)"]),
        ('c', 6, &["", "", "", "if @x != @x", "if @x > @x", "if f(bag(A...)) == a"]),
    ],
    variables: &[('x', &["X", "Y"], "a")],
};

const FORMULAS: Grammar = Grammar {
    header: "use formula  op mentions/2 primitive, assign/3 primitive, f/1",
    rules: &[
        "$j($p, A...) => $j($r, A...)",
        "$j($p, $p, A...) => $j($r, $r, A...)",
        "$j($j($p, B...), A...) => $j($r, $j(B...), A...)",
        "$j(A:literal..., $j(B...)) => $j(A..., $e)",
        "~$j(B...) => $j($e)",
        "$j($j(K:literal, B...)...) => $j($j(B...)...)",
        "$j(X:literal, F, A...) => $j(X, assign(F, X, $v), A...) $m",
        "f($p) => $r",
    ],
    choices: &[
        ('j', 4, &["and", "or", "or", "theory"]),
        ('v', 2, &["true", "false"]),
        ('m', 4, &["if mentions(F, X)", "if mentions(F, X)", "if not mentions(F, X)", ""]),
        ('p', 5, &["@x", "@x:literal", "@x:atom", "true", "false", "~$p", "$j($p)"]),
        ('r', 3, &["@x", "@x", "$v", "~$r", "$j($r)", "f($r)"]),
        ('e', 4, &["B...", "~B...", "$j(B)...", "$j(B...)"]),
    ],
    variables: &[('x', &["X", "Y"], "true")],
};

const SORTS: Grammar = Grammar {
    header: "sorts A, B  op a: A, b: A, s(A): A, w(B): A, c: B, d: B, f(A): B, g(A, A, A): B, or(B, B): B, h(A): A, box/1",
    rules: &[
        "f($p) => $r",
        "f($p) => $r",
        "f(_) => $r",
        "g($p, $p, $p) => $r",
        "g(a, b, @x) => g(@x, @x, @x)",
        "or(U, _) => U",
        "or(_, U) => U",
        "or(c, U) => U",
        "$x",
    ],
    choices: &[
        ('x', 5, &["h($p) => $v", "h(_) => a", "box(X) => X", "f(box(X)) => f(X)", "or(d, _) => d"]),
        ('p', 4, &["@x", "@x", "a", "b", "s($p)", "w(c)"]),
        ('v', 4, &["@x", "@x", "a", "b", "s($v)", "w($r)"]),
        ('r', 2, &["c", "d", "c", "d", "f($v)", "g($v, $v, $v)"]),
    ],
    variables: &[('x', &["X", "Y", "Z"], "a")],
};

impl Family {
    pub(super) fn file(self, random: &mut Rng) -> String {
        let grammar = match self {
            Family::Integers => &INTEGERS,
            Family::Terms => &TERMS,
            Family::Sequences => &SEQUENCES,
            Family::Formulas => &FORMULAS,
            Family::Sorts => &SORTS,
        };
        let mut text = format!("{}\n", grammar.header);
        for number in 0..random.usize(1..=4) {
            let form = grammar.rules[random.usize(..grammar.rules.len())];
            let mut writer = Writer { grammar, random, bound: Vec::new(), text: String::new() };
            writer.write(form, 3);
            text += &format!("rule r{number}: {}\n", writer.text);
        }
        text
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    random: &'a mut Rng,
    /// The variables of the left side so far.
    bound: Vec<&'static str>,
    text: String,
}

impl Writer<'_> {
    fn write(&mut self, form: &str, depth: usize) {
        let mut letters = form.chars();
        while let Some(letter) = letters.next() {
            match letter {
                '$' => {
                    let name = letters.next();
                    let &(_, flat, choices) = self.grammar.choices.iter().find(|it| Some(it.0) == name).unwrap();
                    let choice = choices[self.random.usize(..if depth == 0 { flat } else { choices.len() })];
                    self.write(choice, depth.saturating_sub(1));
                }
                '@' => {
                    let name = letters.next();
                    let &(_, names, otherwise) = self.grammar.variables.iter().find(|it| Some(it.0) == name).unwrap();
                    let is_left = !self.text.contains("=>");
                    let variable = *self.random.choice(if is_left { names } else { &self.bound }).unwrap_or(&otherwise);
                    self.bound.extend(is_left.then_some(variable));
                    self.text += variable;
                }
                _ => self.text.push(letter),
            }
        }
    }
}
