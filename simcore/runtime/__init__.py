"""How work is carried out: threads, jobs, progress, memory, and files that are safe to write."""
