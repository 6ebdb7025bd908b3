"""The quadratic model of f, and the finite differences that it is built from.

Start with `quadratic`, which defines the model and its BFGS update. A `stencil` is the set of
points at which f is evaluated for differences, `placement` chooses its directions and steps, and
`derivatives` turns its values into a model. `start` builds the first model, `scales` holds the
typical sizes of x and f, and `noise` estimates the error in f.
"""
