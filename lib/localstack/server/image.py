"""What a function finds on its machine. There are no mounts: a folder stands in for each of Lambda's own."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from folders import make_read_only

# The commands of Amazon Linux 2023 minimal that a script is likely to call: the shell, text tools and coreutils.
BASE_COMMANDS = """
    sh bash awk gawk sed grep egrep fgrep curl
    [ arch b2sum base32 base64 basename basenc cat chgrp chmod chown cksum comm cp csplit cut date dd df dir dirname du
    echo env expand expr factor false fmt fold groups head id install join link ln logname ls md5sum mkdir mkfifo mktemp
    mv nice nl nohup nproc numfmt od paste pathchk pr printenv printf ptx pwd readlink realpath rm rmdir seq sha1sum
    sha224sum sha256sum sha384sum sha512sum shred shuf sleep sort split stat stdbuf stty sum sync tac tail tee test
    timeout touch tr true truncate tsort tty uname unexpand uniq unlink wc whoami yes
""".split()

# Read once: a rebuild or an upgrade may replace the file while the server runs.
NODE_CLIENT = Path(__file__).with_name("node-runtime.mjs").read_text()


class Image:
    """The code, layers and commands of one version of a function, read-only and shared by its environments."""

    def __init__(self, config, node):
        self.folder = Path(tempfile.mkdtemp(prefix="image-"))
        self.task, self.opt, self.bin = (self.folder / name for name in ("task", "opt", "bin"))
        self.node_client = self.folder / "node-runtime.mjs"
        self.node_client.write_text(NODE_CLIENT)
        unpack([config.code], self.task)
        unpack([layer.code for layer in config.layers], self.opt)
        for layer_node in filter(Path.is_file, list(self.opt.rglob("node"))):
            stand_in_if_foreign(layer_node, node)
        self.bin.mkdir()
        for name, target in commands_of(config.runtime, node).items():
            if target:
                (self.bin / name).symlink_to(target)
        make_read_only(self.folder)

    def variables(self, configured):
        """The function's variables, with each of Lambda's paths turned into the folder that stands in for it."""
        defaults = {"LANG": "en_US.UTF-8", "NODE_PATH": "/opt/nodejs/node_modules", "PATH": f"{self.bin}:/opt/bin"}
        return {name: self.relocate(str(value)) for name, value in (defaults | configured).items()}

    def relocate(self, paths):
        return ":".join(self.relocate_one(path) for path in paths.split(":"))

    def relocate_one(self, path):
        for original, stand_in in (("/opt", self.opt), ("/var/task", self.task)):
            if path == original or path.startswith(f"{original}/"):
                return f"{stand_in}{path.removeprefix(original)}"
        return str(self.bin) if path in ("/bin", "/usr/bin", "/usr/local/bin", "/var/lang/bin") else path


def unpack(archives, folder):
    """A later archive's file replaces an earlier one's, as with layers."""
    folder.mkdir()
    for archive in archives:
        archive.prepare_for_execution()
        shutil.copytree(archive.get_unzipped_code_location(), folder, symlinks=True, dirs_exist_ok=True)


def commands_of(runtime, node):
    """Each command of this runtime, and this machine's program for it, if it has one."""
    commands = {name: shutil.which(name) for name in BASE_COMMANDS}
    commands["sh"] = commands["bash"] or commands["sh"]
    if runtime.startswith("nodejs"):
        commands["node"] = node
    elif runtime.startswith("python"):
        commands |= dict.fromkeys(("python", "python3", runtime), os.path.realpath(sys.executable))
    elif runtime.startswith("java"):
        commands["java"] = find_java()
    return commands


def find_java():
    home = os.environ.get("JAVA_HOME")
    return (home and shutil.which("java", path=f"{home}/bin")) or shutil.which("java")


def stand_in_if_foreign(layer_node, node):
    """A layer's Node is built for Lambda's system and processor. Where it cannot run, this machine's takes its place."""
    try:
        subprocess.run([layer_node, "--version"], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        layer_node.unlink()
        layer_node.symlink_to(node)
