"""With this folder on PYTHONPATH, our classes gain a field as their source is imported.

That reaches every child process, and works however the package is installed.
"""

import ast
from importlib.machinery import SourceFileLoader

CLASSES = ("Scenario", "Deputy", "Schedule", "Fault", "SimulationSettings", "Campaign")
# A run copies its figures from the result of its simulation.
CLASSES += ("Run", "SimulationResult")
_get_code = SourceFileLoader.get_code


def _get_code_with_trial_fields(loader, name):
    if not name.startswith(("guidance.", "hil_sim.")):
        return _get_code(loader, name)
    source = loader.get_source(name)
    if not any(f"class {kind}" in source for kind in CLASSES):
        return _get_code(loader, name)
    tree = ast.parse(source)
    for node in tree.body:
        if isinstance(node, ast.ClassDef) and node.name in CLASSES:
            node.body += ast.parse("trial: float = 1.5").body
    return compile(tree, loader.path, "exec")


SourceFileLoader.get_code = _get_code_with_trial_fields
