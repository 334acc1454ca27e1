"""Runs each Lambda environment as a process on this machine, where LocalStack would start a container."""

import fcntl
import os
import tempfile
import threading

from folders import bytes_in, remove_folder
from image import Image
from localstack.services.lambda_.invocation.lambda_models import InvocationResult
from localstack.services.lambda_.invocation.runtime_executor import RuntimeExecutor
from runtime import MEGABYTE, Runtime


def key_of(function_version):
    return function_version.qualified_arn, function_version.config.internal_revision


class ProcessExecutor(RuntimeExecutor):
    """One environment: a /tmp and a log that last, and a runtime that is replaced after a crash or a timeout."""

    node = None
    images = {}
    started = set()
    lock = threading.RLock()

    @classmethod
    def prepare_version(cls, function_version):
        cls.images[key_of(function_version)] = Image(function_version.config, cls.node)

    @classmethod
    def cleanup_version(cls, function_version):
        if image := cls.images.pop(key_of(function_version), None):
            remove_folder(image.folder)

    @classmethod
    def end_all(cls):
        """Keeps the lock, so that no runtime starts afterwards."""
        cls.lock.acquire()
        for executor in cls.started:
            executor.end_runtime()

    def start(self, env_vars):
        self.config = self.function_version.config
        self.image = self.images[key_of(self.function_version)]
        self.tmp = tempfile.mkdtemp(prefix="tmp-")
        self.log = tempfile.TemporaryFile("a+", errors="replace")
        fcntl.fcntl(self.log, fcntl.F_SETFL, os.O_APPEND)
        self.variables = self.image.variables(env_vars) | {
            "TMPDIR": self.tmp,
            "AWS_EXECUTION_ENV": f"AWS_Lambda_{self.config.runtime}",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        }
        self.runtime = None
        with self.lock:
            self.started.add(self)

    def command(self):
        """As on Lambda, an exec wrapper is given the runtime's own command as its arguments."""
        runtime = self.config.runtime
        if runtime.startswith("provided"):
            own = self.image.task / "bootstrap"
            return [own if own.exists() else self.image.opt / "bootstrap"]
        if runtime.startswith("nodejs"):
            command = [self.node, f"--max-old-space-size={self.config.memory_size * 9 // 10}", self.image.node_client]
        else:
            complaint = f"Handlers for {runtime} do not run here: only Node's, or an exec wrapper's own program."
            command = ["/bin/sh", "-c", 'echo "$0"; exit 1', complaint]
        wrapper = self.variables.get("AWS_LAMBDA_EXEC_WRAPPER")
        return [wrapper, *command] if wrapper else command

    def invoke(self, payload):
        self.log.truncate(0)
        print(f"START RequestId: {payload['invoke-id']}", file=self.log, flush=True)
        warm = self.runtime
        answer = warm.invoke(payload) if warm and not warm.has_exited else None
        # A runtime that was on its way out after the last invocation never took this one.
        if not answer or (warm.has_exited and not warm.api.invocations.empty()):
            answer = self.start_runtime().invoke(payload)
        if answer.is_fatal:
            self.end_runtime()
        if answer.is_error and bytes_in(self.tmp) > self.config.ephemeral_storage.size * MEGABYTE:
            remove_folder(self.tmp)
            os.mkdir(self.tmp)
        return InvocationResult(payload["invoke-id"], answer.body, answer.is_error, self.get_logs())

    def start_runtime(self):
        with self.lock:
            self.end_runtime()
            self.runtime = Runtime(self.command(), self.variables, self.config, self.log)
            return self.runtime

    def end_runtime(self):
        with self.lock:
            if self.runtime:
                self.runtime.end()
            self.runtime = None

    def stop(self):
        with self.lock:
            if self not in self.started:
                return
            self.started.remove(self)
            self.end_runtime()
        remove_folder(self.tmp)

    def get_logs(self):
        self.log.seek(0)
        return self.log.read()

    def get_address(self):
        return "127.0.0.1"

    def get_endpoint_from_executor(self):
        return "127.0.0.1"

    def get_runtime_endpoint(self):
        return ""
