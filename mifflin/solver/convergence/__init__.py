"""The convergence test: is this point a minimum, and what is the Hessian there?

It has three separate jobs. `measure` calls f and returns data. `certify` is a pure function of that
data, which accepts a regular minimum and so ends nearly every run. `diagnosis` deals with all other
cases, such as a singular Hessian or an asymptote. Start with `check`, which calls the three in
turn, and then read `certify`.

The point under test is the `candidate`. f is measured on n *lines* through it, which `axes`
chooses. On each, `steps` evaluates f until `lines` can name its shape: curved (a parabola that
opens upwards), flat, sloped, rising from a bound, or not smooth. `corners` adds the mixed
derivatives. The outcome is a `finding`, which for a minimum includes the `covariance`.

Distances are in *units* of x: each variable has its own, from `Scales.unit`. The *range* of f is
how much it has varied in the run, from `Scales.range`. The errors are estimates from the values of
f and not bounds, so to certify a point is not to prove that it is a minimum.
"""
