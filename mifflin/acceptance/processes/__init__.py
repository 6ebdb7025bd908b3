"""Child processes that leave nothing running when they end.

Both the worker and a program under test are started this way. Start with `child`, which is the
parent's side. `keeper` is the script that stands between the parent and the command.
"""
