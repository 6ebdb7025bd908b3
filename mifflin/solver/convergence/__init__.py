"""The convergence test: is this point a minimum, and what is the Hessian there?

It has three separate jobs. `measure` calls f and returns data. `certify` is a pure function of that
data, which accepts a regular minimum and so ends nearly every run. `diagnosis` deals with all other
cases, such as a singular Hessian or an asymptote. Start with `check`, which calls the three in
turn, and then read `certify`.

Measuring uses `axes`, `lines`, `steps` and `corners`. The point under test is a `candidate`, and
the outcome is a `verdict`, which for a minimum includes the `covariance`.
"""
