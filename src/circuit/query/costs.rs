//! The costs of literals, and reading them as spreadsheets save them.

use std::collections::BTreeMap;

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::source::{Source, excerpt};
use crate::circuit::decimal::Decimal;
use crate::sat::Lit;

const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];
const FORM: &str = "a row is a literal and its cost, such as `motor,450`";

/// A cost for each literal. A model costs the sum of those of its literals. By default each costs 0.
/// See [`Queries::cheapest`](crate::Queries::cheapest) for an example.
#[derive(Clone, Debug, Default)]
pub struct Costs(BTreeMap<i32, Decimal>);

/// Of two costs for one literal, the later holds.
impl FromIterator<(i32, Decimal)> for Costs {
    fn from_iter<T: IntoIterator<Item = (i32, Decimal)>>(costs: T) -> Costs {
        Costs(costs.into_iter().collect())
    }
}

/// A row of a file, without its empty cells.
struct Row {
    line: usize,
    cells: Vec<String>,
}

impl Costs {
    pub(super) fn literals(&self) -> Vec<i32> {
        self.0.keys().copied().collect()
    }

    /// The costs as whole numbers, and the denominator that they are then over. The literals must have been checked.
    pub(super) fn over_one_denominator(&self) -> (HashMap<Lit, IBig>, UBig) {
        let mut common = UBig::ONE;
        for cost in self.0.values() {
            let own = cost.0.denominator();
            common *= own / (&common).gcd(own);
        }
        let whole = |cost: &RBig| cost.numerator() * (&common / cost.denominator());
        let costs = self.0.iter().map(|(&literal, cost)| (Lit::from_dimacs(literal.into()), whole(&cost.0))).collect();
        (costs, common)
    }

    /// `find` gives the literal that a cell stands for.
    pub(super) fn read(source: &Source, find: impl Fn(&str) -> Result<i32, Error>) -> Result<Costs, Error> {
        // The mark that keeps a spreadsheet from taking a name for a number or a formula is no part of it.
        let find = |cell: &str| find(cell).or_else(|error| cell.strip_prefix('\'').map_or(Err(error), &find));
        let fault = |row: &Row, cause: String| Error::input(format!("{}:{}: {cause}", source.name(), row.line));

        // A title and a header may come first. They have neither a literal nor a number where a cost would be.
        let rows = rows_of(source);
        let is_heading =
            |row: &&Row| find(&row.cells[0]).is_err() && !row.cells.iter().skip(1).any(|cell| looks_like_cost(cell));
        let rows: Vec<&Row> = rows.iter().skip_while(is_heading).collect();
        if rows.is_empty() {
            return Err(Error::input(format!("{} has no costs; {FORM}", source.name())));
        }
        let has_decimal_comma = rows.iter().any(|row| row.cells.get(1).is_some_and(|cell| has_decimal_comma(cell)));

        let mut costs = BTreeMap::new();
        let mut lines = HashMap::default();
        for row in rows {
            let [name, cost] = &row.cells[..] else {
                let found = if row.cells.len() == 1 { "one cell".into() } else { format!("{} cells", row.cells.len()) };
                return Err(fault(row, format!("this row has {found}; {FORM}")));
            };
            let literal = find(name).map_err(|error| fault(row, error.to_string().replacen("error: ", "", 1)))?;
            if let Some(earlier) = lines.insert(literal, row.line) {
                return Err(fault(row, format!("`{}` has a cost in line {earlier} already", excerpt(name))));
            }
            costs.insert(literal, read_cost(cost, has_decimal_comma).map_err(|cause| fault(row, cause))?);
        }
        Ok(Costs(costs))
    }
}

/// The rows under the delimiter that gives the most rows of two cells.
fn rows_of(source: &Source) -> Vec<Row> {
    // `a;1,5` is two cells by a comma too, so of equals the later delimiter is taken.
    let pairs = |rows: &Vec<Row>| rows.iter().filter(|row| row.cells.len() == 2).count();
    let splits = |rows: &Vec<Row>| rows.iter().filter(|row| row.cells.len() > 1).count();
    let readings = DELIMITERS.map(|delimiter| split(source, delimiter));
    readings.into_iter().max_by_key(|rows| (pairs(rows), splits(rows))).expect("there are delimiters")
}

fn split(source: &Source, delimiter: u8) -> Vec<Row> {
    let text = source.text();
    let mut format = csv::ReaderBuilder::new();
    format.delimiter(delimiter).has_headers(false).flexible(true);
    let mut rows = Vec::new();
    for record in format.from_reader(text.as_bytes()).records() {
        let record = record.expect("any text can be read as rows of any length");
        let cells = record.iter().map(|cell| cell.split_whitespace().collect::<Vec<_>>().join(" "));
        let cells: Vec<String> = cells.filter(|cell| !cell.is_empty()).collect();
        if !cells.is_empty() {
            // A record's position is before the empty lines that precede it.
            let start = record.position().map_or(0, |position| position.byte() as usize);
            let skipped = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
            rows.push(Row { line: source.line_of(start + skipped), cells });
        }
    }
    rows
}

/// Whether it has a digit and at most a few letters, as a currency has.
fn looks_like_cost(cell: &str) -> bool {
    cell.contains(|letter: char| letter.is_ascii_digit()) && cell.matches(char::is_alphabetic).count() <= 3
}

/// Whether the separator could be one between thousands, as in `1,500`.
fn may_group(cell: &str, separator: char) -> bool {
    let Some((before, after)) = cell.trim_start_matches(['-', '+', '−']).split_once(separator) else { return false };
    let are_digits = before.bytes().chain(after.bytes()).all(|byte| byte.is_ascii_digit());
    are_digits && (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3
}

/// Whether it has a comma that can only be a decimal one.
fn has_decimal_comma(cell: &str) -> bool {
    cell.matches(',').count() == 1 && !cell.contains('.') && !may_group(cell, ',')
}

/// `among_decimal_commas` says that some cost of the file plainly has one.
fn read_cost(cell: &str, among_decimal_commas: bool) -> Result<Decimal, String> {
    let quoted = excerpt(cell);
    if may_group(cell, if among_decimal_commas { '.' } else { ',' }) {
        return Err(format!(
            "`{quoted}` could be a decimal or thousands; write decimals with a point, and thousands with no separator"
        ));
    }
    let number = cell.replace('−', "-").replace(',', ".").parse();
    number.map_err(|_| format!("`{quoted}` is not a cost; write a number with no unit, such as `1250.5`"))
}
