"""Stand-ins for sbatch, squeue and scancel that run job scripts on this machine.

They follow Slurm 22.05 as far as ddbench depends on it.
"""

import json
import os
import shlex
import socket

import psutil

LOOPBACK_INTERFACE = next(
    name
    for name, addresses in psutil.net_if_addrs().items()
    if any(a.family == socket.AF_INET and a.address == "127.0.0.1" for a in addresses)
)

# Each call takes the next line of its plan as what to do. The last line repeats.
_NEXT = """#!/bin/sh
cd {folder}
next() {{
    echo >> "$1.calls"
    n=$(wc -l < "$1.calls" | tr -d ' ')
    act=$(head -n $n "$1.plan" | tail -n 1)
}}
"""
# An option on the command line beats its variable, which beats its #SBATCH line.
_SBATCH = r"""
script=$(cat)
case $script in '#!'*) ;; *)
    echo "sbatch: error: This does not look like a batch script." >&2; exit 1;;
esac
directive() { printf '%s\n' "$script" | sed -n "s/^#SBATCH $1[= ]//p" | tail -n 1; }
output=${SBATCH_OUTPUT:-$(directive -o)} error=${SBATCH_ERROR:-$(directive -e)}
for word; do case $word in
    --test-only) echo "sbatch: Job 1 to start at once" >&2; exit 0;;
    --output=*) output=${word#*=};;
    --error=*) error=${word#*=};;
    -*) ;;
    *) case $last in -?) ;; *) echo "sbatch: error: Unable to open file $word" >&2; exit 1;; esac;;
esac; last=$word; done
next sbatch
printf '%s\n' "$script" > $n.sh
printf '%s\n' "$@" > $n.options
env | grep ^SBATCH_ > $n.variables
filled() { printf '%s\n' "$1" | sed "s/%%/<>/g; s/%j/$n/g; s/%N/node7/g; s/<>/%/g"; }
output=${output:-slurm-%j.out}
error=$(filled "${error:-$output}") output=$(filled "$output")
case $act in
    refuse) echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1;;
    crash) echo starting >> "$output"; echo 'ImportError: no module named dask' >> "$error";;
    wait) echo PENDING debug Priority > $n.alive;;
    too-long) echo PENDING debug PartitionTimeLimit > $n.alive;;
    too-long-for-one) echo PENDING debug,long PartitionTimeLimit > $n.alive;;
    run) echo RUNNING debug None > $n.alive
        sed '$s/^/exec /' $n.sh > $n.run
        (bash $n.run & echo $! > $n.pid; wait; rm -f $n.alive $n.pid) >> "$output" 2>> "$error" &;;
esac
echo "Submitted batch job $n"
"""
# It refuses a number that it has forgotten only if it is asked for that one alone.
_SQUEUE = r"""
next squeue
while [ "$1" != -j ]; do shift; done
case $act in
    fail) echo "slurm_load_jobs error: Socket timed out" >&2; exit 1;;
    omit) exit 0;;
esac
for n in $(echo "$2" | tr , ' '); do
    if [ -e $n.alive ]; then echo $n $(cat $n.alive)
    elif [ $n = "$2" ]; then echo "slurm_load_jobs error: Invalid job id specified" >&2; exit 1
    fi
done
"""
_SCANCEL = """
for n; do [ -e $n.pid ] && kill $(cat $n.pid); rm -f $n.alive; done
exit 0
"""


class MockSlurm:
    """A plan says what becomes of each job, and whether squeue is to list, omit or fail."""

    def __init__(self, folder, monkeypatch):
        self.folder = folder
        folder.mkdir()
        for name, body in {"sbatch": _SBATCH, "squeue": _SQUEUE, "scancel": _SCANCEL}.items():
            (folder / name).write_text(_NEXT.format(folder=shlex.quote(str(folder))) + body)
            (folder / name).chmod(0o755)
        monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
        self.plan("run")

    def plan(self, jobs, squeue="list"):
        for name, acts in {"sbatch": jobs, "squeue": squeue}.items():
            (self.folder / f"{name}.plan").write_text("\n".join(acts.split()) + "\n")

    def calls(self, name):
        file = self.folder / f"{name}.calls"
        return len(file.read_text()) if file.exists() else 0

    def options(self, job):
        return (self.folder / f"{job}.options").read_text().splitlines()

    @property
    def alive(self):
        return sorted(int(file.stem) for file in self.folder.glob("*.alive"))

    @property
    def pids(self):
        return [int(file.read_text()) for file in self.folder.glob("*.pid")]


def write_certificates(folder):
    """Write a certificate and a dask.yaml as the guide to clusters does. Returns those settings."""
    from distributed import Security

    made, cert, key = Security.temporary(), folder / "my cert.pem", folder / "my key.pem"
    cert.write_text(made.tls_ca_file)
    key.write_text(made.tls_client_key)
    files = {"cert": str(cert), "key": str(key)}
    tls = {"ca-file": str(cert), "scheduler": files, "worker": files, "client": files}
    comm = {"require-encryption": True, "default-scheme": "tls", "tls": tls}
    (folder / "dask.yaml").write_text(json.dumps({"distributed": {"comm": comm}}))
    return {
        "distributed.comm.require-encryption": True,
        "distributed.comm.tls.ca-file": str(cert),
    } | {f"distributed.comm.tls.{role}": files for role in ("scheduler", "worker", "client")}
