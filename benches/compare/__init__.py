"""Times Circum against other meshers, and against itself at other sizes and threads."""
