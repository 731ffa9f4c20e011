"""The one pipeline, from files to answers. The study, the commands and Python all call it."""
