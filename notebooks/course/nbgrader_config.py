"""Settings that nbgrader reads when it is run in this folder."""

from pathlib import Path

from nbgrader.converters import Autograde
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import Execute

from mtkit.selfcheck.autograder import HiddenTests

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "merge-trees"
# The usual stub raises an error, which students must delete. Here the checks report a blank answer.
c.ClearSolutions.code_stub = {"python": "# YOUR ANSWER HERE"}
# Seconds for each cell: a machine's first run compiles mtkit's loops.
c.Execute.timeout = 120

# The hidden tests hold solutions, so they never leave source/.
c.CourseDirectory.ignore = [*CourseDirectory.ignore.default(), "hidden_tests.py"]
c.Autograde.autograde_preprocessors = [
    HiddenTests if stage is Execute else stage
    for stage in Autograde.autograde_preprocessors.default()
]
c.HiddenTests.source = str(Path(__file__).resolve().with_name("source"))
# With True, answers must fit the id in submitted/<id>/, so copied pencil answers are wrong.
c.HiddenTests.id_from_folder = False
