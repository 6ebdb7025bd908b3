"""The implementation under test, called the target: how it is found, and how it is called.

A target offers some of the four functions that `functions` lists. There are three kinds of target:

- a Python file or module, which `loading` imports. Start there.
- a program in any language, which `program` talks to in the lines of `protocol`.
- the package's own implementation, which is `reference`.

Every call of a target goes through `calls`, and every result through `results`. They turn an
exception or a malformed result into a violation, so a property need only check its own rule.
"""
