"""The built-in instruments, a folder each: its `spec`, its `engine` and its `pyo_object`."""
