"""What work needs besides the railway: progress, cancelling, threads, scheduling, caches and compiling."""
