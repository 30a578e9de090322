"""What runs behind a [pyoca~] box. Pd's own [pd~] starts it, and swaps samples with it.

A box is two processes. The `supervisor` starts within milliseconds, and answers Pd with silence
while the `child` loads. It then hands Pd's pipes to the child, and only watches it.
"""
