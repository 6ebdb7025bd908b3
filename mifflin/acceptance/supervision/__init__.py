"""Check a target in another process, so that nothing it does can end or hold up the check.

Start with `supervisor`. It starts a `worker` process, which runs the properties. The worker sends
`messages` that say when each example begins and ends, so the supervisor can time the target. A
worker that dies or takes too long is replaced.
"""
