//! What each criterion is called, and what it says.

use crate::check::confluence::proof::{Proof, Reason, Shape};

/// The name of the criterion, and what it asks.
pub(super) fn claim(proof: &Proof) -> (&'static str, &'static str) {
    match &proof.reason {
        Reason::KnuthBendix(_) if proof.system.signature.has_laws() => (
            "knuth-bendix-modulo",
            "Modulo the laws of their operators, the rules terminate and each critical pair joins (Jouannaud and Kirchner).",
        ),
        Reason::KnuthBendix(_) => {
            ("knuth-bendix", "The rules terminate, and each critical pair joins (Knuth and Bendix).")
        }
        Reason::DevelopmentClosed if proof.closings.is_empty() => (
            "orthogonal",
            "No left side repeats a variable, and no two rules overlap with different results (orthogonality).",
        ),
        Reason::DevelopmentClosed => (
            "development-closed",
            "No left side repeats a variable, and one multistep leads from the inner side of each critical pair to the other\n\
             side, or for an overlap at the root to a reduct of it (development closedness).",
        ),
        Reason::StronglyClosed => (
            "strongly-closed",
            "No side repeats a variable, and each critical pair joins with at most one step from whichever side is chosen\n\
             (strong closedness).",
        ),
        Reason::TerminatingClosers(_) => (
            "terminating-closing-system",
            "No left side repeats a variable, and terminating rules join each critical pair: below the root, with one\n\
             parallel step from the inner side (a critical-pair-closing system).",
        ),
        Reason::ConfluentClosers(..) => (
            "confluent-closing-system",
            "No left side repeats a variable, and confluent rules join each critical pair (a critical-pair-closing system).",
        ),
        Reason::ConfluentConverters(_) => (
            "parallel-closing-system",
            "No left side repeats a variable, and confluent rules join each parallel critical pair (Shintani and Hirokawa).",
        ),
        Reason::Labelled(..) => (
            "rule-labelling",
            "No left side repeats a variable, and each critical peak is decreasing (rule labelling).",
        ),
        Reason::ParallelLabelled(_) => (
            "parallel-rule-labelling",
            "No left side repeats a variable, and each parallel critical peak is decreasing, where steps side by side count\n\
             as one (rule labelling).",
        ),
        Reason::Shaped(Shape::SimplyRightLinear) => (
            "simple-right-linear",
            "No two rules overlap, whatever their repeated variables take. A right side repeats no variable, and has none that\n\
             its left side repeats (Ohta, Oyamaguchi and Toyama).",
        ),
        Reason::Shaped(Shape::DepthPreserving) => (
            "depth-preserving",
            "No two rules overlap, whatever their repeated variables take. Each variable has one depth on the left, and is no\n\
             deeper on the right (Gomi, Oyamaguchi and Ohta).",
        ),
        Reason::Shaped(Shape::WeaklyShallow) => (
            "weakly-shallow",
            "No two rules overlap, whatever their repeated variables take. No right side is a variable, and below the root of a\n\
             side, no variable is under a symbol that has rules (Sakai, Oyamaguchi and Ogawa).",
        ),
        Reason::Laws(..) => {
            ("laws", "The rules derive these laws, so it is enough that they are confluent modulo them:")
        }
        Reason::Replaced { .. } => {
            ("redundant-rules", "The rules are confluent if they are after these changes (redundant rules):")
        }
        Reason::Sorted(..) => {
            ("sorts", "The rules respect these sorts, so each sort can be looked at alone (persistence):")
        }
        Reason::Apart(..) => (
            "relative-termination",
            "The rules fall into two parts that cannot overlap. The first is confluent, the second terminates relative to it,\n\
             and its critical pairs join (Klein and Hirokawa).",
        ),
    }
}
