"""A process that imports the library once, and forks for each job of a local run.

Most jobs take less time than importing pandas and matplotlib does. Each still has a process of its own, so one that
is killed harms no other. Without a worker, as on a cluster or under conda, a job's script does the work itself.
"""

import atexit
import importlib
import os
import pickle
import select
import shutil
import signal
import socket
import socketserver
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from lfqlab.workflow.job import Job, perform

ADDRESS = "LFQLAB_WORKER"  # the environment variable by which jobs find it
PRELOADED = (
    *("lfqlab.workflow.jobs.datasets", "lfqlab.workflow.jobs.spectra", "lfqlab.pipelines.grid", "lfqlab.figures.style"),
    *("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf", "pyarrow.parquet", "scipy.stats"),
)
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
SUCCEEDED = b"ok"


def start() -> None:
    """Start a worker that ends when this process does. Jobs wait at its socket until it has done its imports."""
    if not sys.platform.startswith("linux"):  # elsewhere, numerical libraries do not survive a fork
        return
    folder = tempfile.mkdtemp()  # only this user can reach a socket in it
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address := str(Path(folder) / "worker"))
        except OSError:  # a path too long for a socket, or a system that allows none
            return
        listener.listen(socket.SOMAXCONN)
        worker = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | dict.fromkeys(THREAD_LIMITS, "1"),
            start_new_session=True,  # Ctrl-C ends the jobs' scripts, and their forks follow them
        )
    atexit.register(worker.communicate)  # which closes its input, and waits for it
    os.environ[ADDRESS] = address


def run(job: Job) -> str | None:
    """As `perform`, in the worker if there is one."""
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[ADDRESS])
        except (KeyError, OSError):
            return perform(job)
        connection.sendall(pickle.dumps((os.getcwd(), job)))
        with connection.makefile("rb") as answers:
            answer = answers.read()
    if answer == SUCCEEDED:
        return None
    return answer.decode() or f"the job's process was ended from outside, perhaps for want of memory; see {job.log}"


class _Handler(socketserver.StreamRequestHandler):
    def handle(self) -> None:
        folder, job = pickle.load(self.rfile)
        os.chdir(folder)
        os.setpgid(0, 0)
        threading.Thread(target=self._end_with_the_script, daemon=True).start()
        failure = perform(job)
        self.wfile.write(SUCCEEDED if failure is None else failure.encode(errors="replace"))

    def _end_with_the_script(self) -> None:
        with suppress(OSError):
            self.request.recv(1)
        os.killpg(0, signal.SIGKILL)  # this job, and any program that it started


class _Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    max_children = 4096  # Snakemake sets the real limit


def _serve(listener: int) -> None:
    for module in PRELOADED:
        importlib.import_module(module)
    os.environ.pop(ADDRESS, None)
    with _Server("", _Handler, bind_and_activate=False) as server:
        server.socket = socket.socket(fileno=listener)
        while sys.stdin not in select.select([server, sys.stdin], [], [])[0]:
            server.handle_request()
            server.service_actions()


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
