"""The exit statuses of the commands."""

MISSED, BAD_INPUT, NO_SOLUTION, FAILED_CASES, INTERRUPTED = 1, 2, 3, 4, 130
