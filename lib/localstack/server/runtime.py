"""One runtime process and all that it starts, held to the function's limits."""

import os
import shutil
import signal
import subprocess
import threading
import time
from contextlib import suppress
from queue import Empty

import psutil
from folders import bytes_in
from runtime_api import RuntimeApi, failure

MEGABYTE = 1024 * 1024
CHECK_SECONDS = 0.5
DESCRIPTORS = 1024


def confined(command):
    limited = ["/bin/sh", "-c", f'ulimit -n {DESCRIPTORS}; exec "$@"', "sh", *command]
    setpriv = shutil.which("setpriv") if os.geteuid() == 0 else None
    # Root may write to a read-only folder, unless it gives up the capability to.
    return [setpriv, "--bounding-set=-dac_override", "--inh-caps=-dac_override", *limited] if setpriv else limited


class Runtime:
    def __init__(self, command, variables, config, log):
        self.config, self.tmp = config, variables["TMPDIR"]
        self.api = RuntimeApi()
        self.process = psutil.Popen(
            confined(command),
            cwd=variables["LAMBDA_TASK_ROOT"],
            env=variables | {"AWS_LAMBDA_RUNTIME_API": self.api.address},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        # Remembered, since a process whose parent has died can no longer be traced to it.
        self.family = {self.process}
        self.has_exited = False
        threading.Thread(target=self.report_exit, daemon=True).start()

    def report_exit(self):
        status = self.process.wait()
        self.has_exited = True
        reason = f"signal: {signal.strsignal(-status).lower()}" if status < 0 else f"exit status {status}"
        message = f"Runtime exited with error: {reason}" if status else "Runtime exited without providing a reason"
        self.api.answers.put(failure("Runtime.ExitError", message))

    def invoke(self, invocation):
        deadline = time.time() + self.config.timeout
        self.api.send(invocation, deadline)
        while (remaining := deadline - time.time()) > 0:
            with suppress(Empty):
                answer = self.api.answers.get(timeout=min(remaining, CHECK_SECONDS))
                return self.disk_failure() or answer
            if excess := self.memory_failure() or self.disk_failure():
                return excess
        return failure("Sandbox.Timedout", f"Task timed out after {self.config.timeout}.00 seconds")

    def memory_failure(self):
        used = 0
        for member in self.living_family():
            with suppress(psutil.Error):
                used += member.memory_info().rss
        if used > self.config.memory_size * MEGABYTE:
            return failure("Runtime.OutOfMemory", "Runtime exited with error: signal: killed")

    def disk_failure(self):
        size = self.config.ephemeral_storage.size
        if bytes_in(self.tmp) > size * MEGABYTE:
            return failure("Sandbox.DiskFull", f"ENOSPC: no space left on device: /tmp holds more than {size} MB")

    def living_family(self):
        with suppress(psutil.Error):
            self.family = self.family.union(self.process.children(recursive=True))
        self.family = {member for member in self.family if member.is_running()}
        return self.family

    def end(self):
        for member in self.living_family():
            with suppress(psutil.Error):
                member.kill()
        with suppress(OSError):
            os.killpg(self.process.pid, signal.SIGKILL)
        threading.Thread(target=self.api.close, daemon=True).start()
