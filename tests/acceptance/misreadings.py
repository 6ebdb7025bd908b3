"""Misreadings of the thesis, to plant in docs/examples/plain.py one at a time.

They are listed under the property that must catch them. Each has a description, and the edits that
`variants.variant` makes: the old text, and the new. A name in capitals is a piece of plain.py, from
`fragments`. Many edits use `[y] * condition`: a list that holds y if the condition is true, and
is otherwise empty.
"""

from tests.acceptance.fragments import (
    BEST_MOVE,
    CHOICE_KEY,
    CLIP,
    FACTOR_CALL,
    FIRST_THRESHOLD,
    MODEST_MOVE,
    OWN_GAMMA,
    REDUCED_STEP,
    SADDLE_DIRECTION,
    SEARCH_BOUND,
    SEARCH_CALL,
    SECOND_THRESHOLD,
    SIGMA,
    SMALL_GRADIENT,
    THIRD_TERM,
    TURN_Z_DOWNHILL,
    Y2,
    Y3,
)

# The term that turns DFP's update into that of BFGS.
BFGS_TERM = "b * (sigma[i] / a - Hy[i] / b) * (sigma[j] / a - Hy[j] / b)"

MISREADINGS = {
    "cholesky.reconstructs": {
        "E is measured from |Cⱼⱼ|": {"D[j] - C[j][j]": "D[j] - abs(C[j][j])"},
        "E is measured from Hⱼⱼ": {"D[j] - C[j][j]": "D[j] - H[j][j]"},
        "the elimination uses L in place of C": {"L[i][j] * C[k][j]": "L[i][j] * L[k][j]"},
        "L is off by one part in 10¹⁰": {"C[i][j] / D[j]": "C[i][j] / D[j] * (1 + 1e-10)"},
        "H is rounded to single precision": {
            "float(entry) for entry in row": "float(np.float32(entry)) for entry in row"
        },
        "the elimination stops after six columns": {
            "range(j + 1, i + 1)": "range(j + 1, min(i + 1, j + 7))"
        },
    },
    "cholesky.pivots": {
        "the least pivot is 0.999 δ": {
            "max(delta, abs(C[j][j])": "max(delta * 0.999, abs(C[j][j])"
        },
        "δ is fixed at 10⁻⁵": {"max(delta, abs(C[j][j])": "max(1e-5, abs(C[j][j])"},
    },
    "cholesky.three-terms": {
        "the third term is left out": {THIRD_TERM: "0"},
        "θ is not squared": {THIRD_TERM: "theta / bound"},
        "the third term is θ": {THIRD_TERM: "theta"},
        "γ is squared too": {THIRD_TERM: "(theta / bound) ** 2"},
        "the second term keeps the sign of Cⱼⱼ": {"abs(C[j][j]), theta": "C[j][j], theta"},
        "there is a fourth term, 10⁻¹³": {"abs(C[j][j]), theta": "abs(C[j][j]), 1e-13, theta"},
        "γ ignores negative entries": {
            OWN_GAMMA: "max(delta, *(entry for row in C for entry in row))"
        },
        "γ comes from the diagonal alone": {
            OWN_GAMMA: "max(delta, *(abs(C[i][i]) for i in range(n)))"
        },
        "γ may be below δ": {OWN_GAMMA: "max(1e-300, *(abs(entry) for row in C for entry in row))"},
        "γ is at least 1": {OWN_GAMMA: f"max(1, {OWN_GAMMA})"},
        "θ ignores negative entries": {
            "abs(C[i][j]) for i in range(j + 1, n)": "C[i][j] for i in range(j + 1, n)"
        },
        "θ comes from H in place of C": {
            "abs(C[i][j]) for i in range(j + 1, n)": "abs(H[i][j]) for i in range(j + 1, n)"
        },
        "θ includes the diagonal": {
            "abs(C[i][j]) for i in range(j + 1, n)": "abs(C[i][j]) for i in range(j, n)"
        },
        "θ comes from only three rows": {
            "abs(C[i][j]) for i in range(j + 1, n)": "abs(C[i][j]) for i in range(j + 1, n)[:3]"
        },
    },
    "differences.exact-rationals": {
        "Δf is off by one part in 10¹⁵": {
            "(ahead[i] - behind[i]) / (2 * s)": "(ahead[i] - behind[i]) / (2 * s) * (1 + 1e-15)"
        },
        "a mixed difference lacks the signs σᵢσⱼ": {"sigma[i] * sigma[j] * mixed": "mixed"},
    },
    "differences.exact-floats": {
        "Δf is a forward difference": {
            "(ahead[i] - behind[i]) / (2 * s)": "(ahead[i] - center) / s"
        },
        "only one triangle of Δ²f is set": {"H[i][j] = H[j][i] =": "H[i][j] ="},
        "10⁻¹² is added to a divisor": {"mixed / s**2": "mixed / (s**2 + 1e-12)"},
    },
    "differences.formulas": {
        "the corners are always on the positive side": {SIGMA: "1"},
        "the corners are on the uphill side": {SIGMA: "1 if slope > 0 else -1"},
    },
    "step1.stencil": {
        "the stencil has the step s/2": {"explore(fun, x, s)\n ": "explore(fun, x, s / 2)\n "},
        "the stencil keeps the first step": {"explore(fun, x, s)\n ": "explore(fun, x, step)\n "},
        "after a modest decrease, f is always evaluated at the same point": {
            MODEST_MOVE: MODEST_MOVE + "; fun = lambda p, f=fun, q=point: f(tuple(q))"
        },
        "the step grows with |xᵢ|": {"+= sign * s": "+= sign * s * max(1, abs(point[axis]))"},
    },
    "step2.corners": {
        "the corners are always on the positive side": {SIGMA: "1"},
        "the corners are on the uphill side": {SIGMA: "1 if slope > 0 else -1"},
        "σᵢ is −1 where Δfᵢ = 0": {SIGMA: "-1 if slope >= 0 else 1"},
        "σ comes from a forward difference": {
            f"{SIGMA} for slope in g": "1 if value <= center else -1 for value in ahead"
        },
    },
    "step2.best-move": {
        "no corner is a candidate for the move": {"moves.append(corner)": "pass"},
        "only the last corner is a candidate": {"moves.append(corner)": "moves[n:] = [corner]"},
        "only the corners of adjacent axes are candidates": {
            "moves.append(corner)": "moves += [corner] * (j == i - 1)"
        },
        "no axis point is a candidate": {"return g, H, moves": "return g, H, moves[n:] or moves"},
        "the first axis point is not a candidate": {
            "return g, H, moves": "return g, H, moves[1:] or moves"
        },
        "only the steepest axis is a candidate": {
            "return g, H, moves": "return g, H, [moves[np.argmax(np.abs(g))], *moves[n:]]"
        },
        "a search point is taken even if an exploratory move is better": {
            BEST_MOVE: "min(d and search(fun, x, d, g, H, rho) or moves)"
        },
    },
    "step3.clipping": {
        "nothing is clipped": {CLIP: "entry"},
        "only positive entries are clipped": {CLIP: "min(entry, gamma)"},
        "only negative entries are clipped": {CLIP: "max(entry, -gamma)"},
        "a clipped entry loses its sign": {CLIP: "gamma if abs(entry) > gamma else entry"},
        "an entry beyond γ becomes zero": {CLIP: "0 if abs(entry) > gamma else entry"},
        "the matrix is scaled down, and not clipped": {
            CLIP: "entry * gamma / max(gamma, np.abs(raw).max())"
        },
        "entries are clipped at 0.99 γ": {CLIP: "max(-0.99 * gamma, min(entry, 0.99 * gamma))"},
        "an entry beyond γ/2 becomes ±γ": {
            CLIP: "entry if abs(entry) < gamma / 2 else math.copysign(gamma, entry)"
        },
        "Δf is clipped too": {
            "d = direction(": "g = list(np.clip(g, -gamma, gamma)); d = direction("
        },
        "the diagonal is not clipped": {
            "d = direction(": "np.fill_diagonal(H := np.array(H), np.diag(raw)); d = direction("
        },
        "entries are clipped at 1.01 γ": {CLIP: "max(-1.01 * gamma, min(entry, 1.01 * gamma))"},
        "only the first column is clipped": {
            f"{CLIP} for entry in row": f"{CLIP} if entry == row[0] else entry for entry in row"
        },
        "the candidates are compared on the unclipped Δ²f": {
            "d = direction(": "globals()['raw'] = raw; d = direction(",
            CHOICE_KEY: "key=lambda y: predicted(g, raw, y)",
        },
    },
    "step4.newton": {
        "D is left out of the solve": {"w[i] / D[i]": "w[i]"},
        "the forward substitution is left out": {"-g[i] - dot(row[:i], w)": "-g[i]"},
        "αs is compared with the largest entry of Δf": {
            SMALL_GRADIENT: "alpha * s > max(map(abs, g))"
        },
        "αs is compared with 0.99 ‖Δf‖": {SMALL_GRADIENT: "alpha * s > 0.99 * math.hypot(*g)"},
        "step 4 keeps the first step": {
            "direction(g, H, s, alpha, delta)\n": "direction(g, H, step, alpha, delta)\n"
        },
        "α is fixed at 10": {SMALL_GRADIENT: "10 * s > math.hypot(*g)"},
        "αs is compared with ‖Δf‖²": {SMALL_GRADIENT: "alpha * s > dot(g, g)"},
    },
    "step4.choice": {
        "there is no y²": {Y2: "[]"},
        "there is no y³": {Y3: "[]"},
        "y² needs a negative pivot": {Y2: "[y2] * (pivots[q] < 0)"},
        "y² is dropped if there is a negative pivot": {Y2: "[y2] * (pivots[q] >= 0)"},
        "y² needs every entry of E to be nonzero": {Y2: "[y2] * all(E)"},
        "y² needs the last entry of E to be nonzero": {Y2: "[y2] * bool(E[-1])"},
        "y³ needs only E ≠ 0": {Y3: "[y3] * any(E)"},
        "y³ needs a pivot below −δ": {Y3: "[y3] * (pivots[q] < -delta)"},
        "y³ points uphill": {Y3: "[[-entry for entry in y3]] * (pivots[q] < 0)"},
        "y³ is not scaled": {Y3: "[z] * (pivots[q] < 0)"},
        "y² is not scaled": {Y2: "[[-entry for entry in g]] * any(E)"},
        "y¹ is dropped if there is a negative pivot": {"+= [y1]": "+= [y1] * (pivots[q] >= 0)"},
        "y³ is scaled by the largest entry of z": {
            "math.hypot(*y1) / math.hypot(*z)": "math.hypot(*y1) / max(map(abs, z))"
        },
        "y³ is scaled by ‖Δf‖": {
            "math.hypot(*y1) / math.hypot(*z)": "math.hypot(*y1) / math.hypot(*g)"
        },
        "the worst candidate is chosen": {"min(candidates": "max(candidates"},
        "the predicted change lacks its quadratic term": {CHOICE_KEY: "key=lambda y: dot(y, g)"},
        "the predicted change lacks its ½": {
            CHOICE_KEY: "key=lambda y: dot(y, g) + dot(y, times(H, y))"
        },
        "the ½ is on the linear term": {
            CHOICE_KEY: "key=lambda y: dot(y, g) / 2 + dot(y, times(H, y))"
        },
        "the predicted change uses Δ²f + E": {
            CHOICE_KEY: "key=lambda y: predicted(g, H + np.diag(E), y)"
        },
        "δ is fixed at 10⁻⁵": {FACTOR_CALL: "modified_cholesky(H, 1e-5)\n"},
        "q is where E is largest": {"key=lambda i: pivots[i]": "key=lambda i: -E[i]"},
    },
    "step4.saddle": {
        "there is never a search along z": {SADDLE_DIRECTION: "None"},
        "the search along z goes uphill": {
            SADDLE_DIRECTION: "[-entry for entry in z] if pivots[q] < 0 else None"
        },
        "the search along z needs a pivot below −δ": {
            SADDLE_DIRECTION: "z if pivots[q] < -delta else None"
        },
        "the search along z needs a negative diagonal entry": {
            SADDLE_DIRECTION: "z if H[q][q] < 0 else None"
        },
        "there is no search along z if Δf = 0": {
            SADDLE_DIRECTION: "z if pivots[q] < 0 and any(g) else None"
        },
        "z is not turned downhill": {TURN_Z_DOWNHILL: "pass"},
        "d is zero if zᵀΔf = 0": {
            TURN_Z_DOWNHILL: "z = [-np.sign(dot(z, g)) * entry for entry in z] if "
            + SMALL_GRADIENT
            + " else z"
        },
        "z is e_q": {"z = back_substitute(L, [": "z = (["},
        "z solves Lz = e_q": {
            TURN_Z_DOWNHILL: "z = list(np.linalg.inv(L)[:, q]); " + TURN_Z_DOWNHILL
        },
        "q is where D is least": {"key=lambda i: pivots[i]": "key=lambda i: D[i]"},
        "q is where the diagonal of Δ²f is least": {
            "key=lambda i: pivots[i]": "key=lambda i: H[i][i]"
        },
        "q is the first negative pivot": {
            "key=lambda i: pivots[i]": "key=lambda i: (pivots[i] >= 0, i)"
        },
        "with a negative pivot, a small gradient counts as large": {
            SMALL_GRADIENT: SMALL_GRADIENT + " and (pivots[q] >= 0 or not any(g))"
        },
    },
    "step4.small-gradient": {
        "only a zero gradient counts as small": {SMALL_GRADIENT: "not any(g)"},
        "αs is compared with the 1-norm of Δf": {SMALL_GRADIENT: "alpha * s > sum(map(abs, g))"},
        "αs is compared with 1.01 ‖Δf‖": {SMALL_GRADIENT: "alpha * s > 1.01 * math.hypot(*g)"},
        "z is searched without a negative pivot": {SADDLE_DIRECTION: "z"},
        "z is searched whenever E ≠ 0": {SADDLE_DIRECTION: "z if any(E) else None"},
        "an exploratory move is made without a search": {"d is None or change": "change"},
    },
    "step5.test": {
        "any decrease passes": {SEARCH_BOUND: "0"},
        "every trial passes": {SEARCH_BOUND: "math.inf"},
        "ρ is fixed at 0.1": {SEARCH_BOUND: "0.1 * predicted(g, H, move)"},
        "the bound is 1% too loose": {SEARCH_BOUND: "0.99 * " + SEARCH_BOUND},
        "ρ is squared": {SEARCH_BOUND: "rho * " + SEARCH_BOUND},
        "ρ is replaced by 1 − ρ if that is less": {
            SEARCH_BOUND: "min(rho, 1 - rho) * predicted(g, H, move)"
        },
        "any decrease passes, and so does a tie unless the curvature is negative": {
            SEARCH_BOUND: "rho * dot(move, g) * (predicted(g, H, d) < dot(d, g))"
            " or value < fun(tuple(x))"
        },
        "the bound ignores negative curvature": {
            SEARCH_BOUND: "rho * max(dot(move, g), predicted(g, H, move))"
        },
        "the bound lacks its ½": {SEARCH_BOUND: "rho * (dot(move, g) + dot(move, times(H, move)))"},
        "the quadratic term has t in place of t²": {SEARCH_BOUND: "rho * t * predicted(g, H, d)"},
        "the bound has one factor t too many": {SEARCH_BOUND: "rho * t * predicted(g, H, move)"},
        "the bound uses the unclipped Δ²f": {SEARCH_CALL: "search(fun, x, d, g, raw, rho) if d"},
        "a longer trial is taken without the test": {
            "return found + trial(1.7 * t)": "rho = -1e9; return found + trial(1.7 * t)"
        },
    },
    "step5.search-point": {
        "a search along z is made, but its result is dropped": {
            SEARCH_CALL: "search(fun, x, d, g, H, rho) * (alpha * s <= math.hypot(*g)) if d"
        },
    },
    "step5.newton-point": {
        "the bound has no quadratic term": {SEARCH_BOUND: "rho * dot(move, g)"},
        "the bound is 2% too strict": {SEARCH_BOUND: "1.02 * " + SEARCH_BOUND},
        "f(x) is not subtracted": {"value - fun(tuple(x)) <=": "value <="},
        "the first trial is t = 0.9": {"0.3**k": "0.9 * 0.3**k"},
    },
    "step6.sufficient-decrease": {
        "the test is on the best exploratory move": {
            "change = value -": "change = min(moves)[0] -"
        },
        "the threshold is zero": {FIRST_THRESHOLD: "0"},
        "the threshold is −10⁻³⁰⁰": {FIRST_THRESHOLD: "-1e-300"},
        "the threshold is positive": {FIRST_THRESHOLD: "(alpha * beta * s) ** 2"},
        "α is left out": {FIRST_THRESHOLD: "-((beta * s) ** 2)"},
        "α is not squared": {FIRST_THRESHOLD: "-alpha * (beta * s) ** 2"},
        "s is not squared": {FIRST_THRESHOLD: "-((alpha * beta) ** 2) * s"},
        "β is not squared": {FIRST_THRESHOLD: "-((alpha * s) ** 2) * beta"},
        "β is fixed at 10⁻⁶": {FIRST_THRESHOLD: "-((alpha * 1e-6 * s) ** 2)"},
        "the threshold keeps the first step": {FIRST_THRESHOLD: "-((alpha * beta * step) ** 2)"},
        "the threshold is 1% too strict": {FIRST_THRESHOLD: "1.01 * " + FIRST_THRESHOLD},
        "the threshold is 1% too loose": {FIRST_THRESHOLD: "0.99 * " + FIRST_THRESHOLD},
        "the second threshold is used": {FIRST_THRESHOLD: SECOND_THRESHOLD},
        "the looser of the two thresholds is used": {
            FIRST_THRESHOLD: f"max({FIRST_THRESHOLD}, {SECOND_THRESHOLD})"
        },
    },
    "step6.same-step": {
        "the threshold is zero": {SECOND_THRESHOLD: "0"},
        "‖Δf‖ is not squared": {SECOND_THRESHOLD: "-(beta**2) * math.hypot(*g)"},
        "the largest entry of Δf stands for its norm": {
            SECOND_THRESHOLD: "-(beta**2) * max(map(abs, g)) ** 2"
        },
        "β is squared twice": {SECOND_THRESHOLD: "-(beta**4) * dot(g, g)"},
        "the threshold is 1% too loose": {SECOND_THRESHOLD: "0.99 * " + SECOND_THRESHOLD},
        "the test is reversed": {"change <= " + SECOND_THRESHOLD: "change > " + SECOND_THRESHOLD},
        "the step shrinks slightly after a modest decrease": {
            MODEST_MOVE: MODEST_MOVE + "; s *= 0.999"
        },
    },
    "step7.halving": {
        "the step is quartered": {"s /= 2": "s /= 4"},
        "the step is not halved after a search": {"s /= 2": "s *= 0.5 if d is None else 0.75"},
        "the step is halved only after a search": {"s /= 2": "s *= 0.75 if d is None else 0.5"},
        "the step is never below 10⁻⁸": {"s /= 2": "s = max(s / 2, 1e-8)"},
    },
    "step8.sequence-point": {
        "r is a thousandth of the move, even if that is above s": {
            "min(0.9 * s, math.dist(x, point))": "math.dist(x, point) / 1000"
        },
        "r is zero": {REDUCED_STEP: "0"},
        "r is the length of the move, even if that is above s": {
            REDUCED_STEP: "max(s / 5, math.dist(x, point))"
        },
    },
    "step9.new-base": {
        "the value is that of the move point, even if it was rejected": {
            "Progress(x, fun(tuple(x)), s)": "Progress(x, value, s)"
        },
        "the value is that of the old base point": {
            "Progress(x, fun(tuple(x)), s)": "Progress(x, value - change, s)"
        },
    },
    "sequence.monotone": {
        "a rejected move is made anyway": {"s /= 2": "x, s = point, s / 2"},
        "r may be 1.01 s": {"min(0.9 * s,": "min(1.01 * s,"},
    },
    "termination.not-early": {
        "the run has one iteration": {"while s > 1e-10:": "for _ in range(1):"},
        "the run ends at the first iteration with almost no decrease": {
            "(x)), s)\n": "(x)), s)\n        if change > -1e-8: return\n"
        },
    },
    "function1.one-iteration": {
        "the first trial is t = 0.999": {"0.3**k": "0.999 * 0.3**k"},
    },
    "dfp.formula": {
        "B is divided by σᵀy": {"Hy[i] / b * Hy[j]": "Hy[i] / a * Hy[j]"},
        "the update is BFGS": {"H[i][j] - Hy": f"H[i][j] + {BFGS_TERM} - Hy"},
    },
    "dfp.secant": {
        "A is divided by σᵀσ": {"dot(sigma, y)": "dot(sigma, sigma)"},
    },
    "dfp.positive-definite": {
        "A is subtracted": {"+ sigma[i] / a": "- sigma[i] / a"},
        "A is σyᵀ in place of σσᵀ": {"a * sigma[j]": "a * y[j]"},
    },
}
