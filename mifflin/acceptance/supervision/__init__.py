"""Check a target in another process, so that nothing it does can end or hold up the check.

Start with `supervisor`. It starts a `worker`, which runs the properties and reports in `messages`
when each example begins and ends. A worker that dies or takes too long is replaced.
"""
