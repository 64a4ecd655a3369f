% a comment
/* another */
cnf(one, axiom, p(X, f(a)) | ~ 'q r'(X)).
cnf(2, negated_conjecture, (~ p(a, Y) | a != "b" | $false), file('x', y), [a:b]).
include('absent.ax', [one]).
