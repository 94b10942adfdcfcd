package child

import (
	"os/exec"
	"syscall"
)

func startTethered(command *exec.Cmd) (release func(), err error) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	return func() {}, command.Start()
}
