"""Settings that nbgrader reads when it is run in this folder."""

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "merge-trees"
# The usual stub raises an error, which students must delete. Here the checks report a blank answer.
c.ClearSolutions.code_stub = {"python": "# YOUR ANSWER HERE"}
# Seconds for each cell: a machine's first run compiles mtkit's loops.
c.Execute.timeout = 120
