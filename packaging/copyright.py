"""Prints ripbar's licence, and those of all that is compiled into the binary for a target."""

import json
import os
import pathlib
import subprocess
import sys


def cargo(*words):
    command = [os.environ.get("CARGO", "cargo"), *words, "--locked"]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def notices(package):
    """The crate's licence files. Where it offers a choice that includes MIT, that is taken."""
    directory = pathlib.Path(package["manifest_path"]).parent
    files = sorted(path for path in directory.iterdir() if path.name.upper().startswith(("LICEN", "COPYING")))
    mit = [path for path in files if "MIT" in path.name.upper()]
    return [path.read_text().strip() for path in mit or files]


target = sys.argv[1]
linked = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}")
linked = {tuple(line.split()[:2]) for line in linked.splitlines()}
metadata = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))

print(pathlib.Path("LICENSE").read_text())
print("The binary contains Rust's standard library, by the Rust Project Contributors, on the same terms.")
if target.endswith("-musl"):
    print("It contains musl, Copyright (c) 2005-2020 Rich Felker, et al., on those terms too.")
print("It also contains LLVM's libunwind (Apache-2.0 WITH LLVM-exception), and the crates below.")
print("The Apache License is in /usr/share/common-licenses/Apache-2.0 on Debian.")
for package in sorted(metadata["packages"], key=lambda package: (package["name"], package["version"])):
    if package["name"] != "ripbar" and (package["name"], "v" + package["version"]) in linked:
        print(f"\n==== {package['name']} {package['version']} ({package['license']})\n")
        for text in notices(package):
            if "TERMS AND CONDITIONS FOR USE" not in text:
                print(text)
