"""Notes, inside Snakemake's process, which library files each job imports and which of them its digest covers."""

import json
import sys


def watch(checkout, notes):
    """Load the library from this checkout, and append a line to `notes` for each job."""
    sys.path.insert(0, str(checkout / "src"))
    from snakemake.script import PythonScript

    from lfqlab.workflow import code

    digest, execute, covered = code.digest, PythonScript.execute_script, {}

    def noting_digest(*arguments):
        covered[digest(*arguments)] = list(map(str, code.files_used(*arguments)))
        return digest(*arguments)

    def noting_imports(job, path, edit=False):
        snakemakes_own = _unload_library()
        try:
            execute(job, path, edit)
        finally:
            imported = [module.__file__ for module in _unload_library().values()]
            sys.modules.update(snakemakes_own)
        with notes.open("a") as file:
            print(json.dumps([job.rulename, imported, covered[job.params.code]]), file=file)

    code.digest, PythonScript.execute_script = noting_digest, noting_imports


def _unload_library():
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] == "lfqlab"}
