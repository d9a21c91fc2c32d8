"""A private Slurm on loopback, with three nodes of one CPU each."""

import os
import signal
import socket
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path

from support.waiting import wait_until

NODES = ("n1", "n2", "n3")
CONF = """\
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={port}
SlurmUser=root
AuthInfo=socket={home}/munge.socket,cred_expire=5
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool-%n
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd-%n.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
JobSubmitPlugins=lua
MaxArraySize=21
ReturnToService=2
KillWait=2
{nodes}
PartitionName=p Nodes=ALL Default=YES State=UP
PartitionName=site Nodes=ALL State=UP
"""
NODE = "NodeName={} NodeHostname=localhost NodeAddr=127.0.0.1 Port={} CPUs=1 RealMemory=4000"
# MaxSubmitJobs needs an accounting database, so a submit plugin counts and refuses as it would.
SUBMIT_PLUGIN = """\
function slurm_job_submit(job, partitions, user)
  local file = io.open("{home}/limit")
  local limit, count = file:read("*n"), tonumber(string.match(job.array_inx or "1", "%d+$"))
  file:close()
  for _, other in pairs(slurm.jobs) do
    if other.job_state % 256 < 3 then count = count + math.max(1, other.array_task_cnt or 1) end
  end
  if count > limit then
    slurm.log_user("AssocMaxSubmitJobLimit")
    return slurm.ERROR
  end
  file = io.open("{home}/accepted", "a")
  file:write(job.array_inx or "1", "\\n")
  file:close()
  return slurm.SUCCESS
end
function slurm_job_modify(job, old, partitions, user) return slurm.SUCCESS end
"""


class Slurm:
    def __init__(self, home):
        self.home, self.conf, self.daemons = home, home / "slurm.conf", {}
        self.environment = {**os.environ, "SLURM_CONF": str(self.conf)}

    def start(self):
        home = self.home
        with ExitStack() as stack:
            servers = [
                stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(4)
            ]
            port, *ports = (server.getsockname()[1] for server in servers)
        nodes = "\n".join(map(NODE.format, NODES, ports))
        self.conf.write_text(CONF.format(home=home, port=port, nodes=nodes))
        (home / "job_submit.lua").write_text(SUBMIT_PLUGIN.format(home=home))
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "munge.key").chmod(0o600)
        files = [f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "seed")]
        self._daemon("munge", "munged", "-F", "--force", f"--socket={home}/munge.socket", *files)
        wait_until((home / "munge.socket").exists)
        self._daemon("controller", "slurmctld", "-D")
        self.reset()

    def stop(self):
        for daemon in reversed(self.daemons.values()):
            daemon.terminate()
            daemon.wait(30)

    def reset(self):
        """An empty queue, every node up, and no limit."""
        self.limit(1000)
        (self.home / "accepted").write_text("")
        for node in NODES:
            if node not in self.daemons:
                self._daemon(node, "slurmd", "-D", "-N", node)
        self.run("scancel", "--me")
        self.run("scontrol", "update", "nodename=ALL", "state=resume")
        wait_until(lambda: self.run("sinfo", "-hNp", "p", "-o", "%T") == ["idle"] * len(NODES))

    def limit(self, jobs):
        (self.home / "limit").write_text(str(jobs))

    def accepted(self):
        """The range of each array that was accepted."""
        return (self.home / "accepted").read_text().split()

    def cut_power(self, node):
        """Kill all that runs on a node, with no chance to say goodbye."""
        doomed = [self.daemons[node].pid]
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                variables = (process / "environ").read_bytes().split(b"\0")
                if {f"SLURMD_NODENAME={node}".encode(), f"SLURM_CONF={self.conf}".encode()} <= {
                    *variables
                }:
                    parent = (process / "stat").read_text().rpartition(")")[2].split()[1]
                    is_step = Path("/proc", parent, "comm").read_text() == "slurmstepd\n"
                    doomed += [int(parent)] * is_step + [int(process.name)]
        for number in (signal.SIGSTOP, signal.SIGKILL):
            for process in doomed:
                with suppress(ProcessLookupError):
                    os.kill(process, number)
        self.daemons.pop(node).wait()

    def run(self, *command):
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True)
        return done.stdout.split()

    def _daemon(self, name, *command):
        with (self.home / f"{name}.out").open("a") as out:
            process = subprocess.Popen(command, env=self.environment, stdout=out, stderr=out)
        self.daemons[name] = process
