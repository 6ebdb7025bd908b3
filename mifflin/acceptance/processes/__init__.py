"""Child processes that leave nothing running when they end.

Both the worker of `supervision` and a program under test are started this way. Start with `child`,
which the parent process uses. It runs the command through the script `reaper`, which kills whatever
the command leaves behind.
"""
