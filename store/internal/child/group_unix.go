//go:build unix

package child

import (
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// kill ends the whole group, in case the program is a script around another.
func kill(process *os.Process) {
	if syscall.Kill(-process.Pid, syscall.SIGKILL) != nil {
		_ = process.Kill() // fails only if it has ended
	}
}

// startWatched stands in for Linux's parent-death signal. A shell reads from a
// pipe that only this process can write to, and kills the child when the pipe
// closes, which the kernel sees to however this process ends.
func startWatched(command *exec.Cmd) (release func(), err error) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := command.Start(); err != nil {
		return nil, err
	}
	watcher := exec.Command("/bin/sh", "-c", `read -r line; kill -s KILL -- "-$1"`, "sh", strconv.Itoa(command.Process.Pid))
	watcher.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	// The watcher's Cmd holds our end of the pipe until its Wait.
	if _, err = watcher.StdinPipe(); err == nil {
		err = watcher.Start()
	}
	if err != nil {
		kill(command.Process)
		_ = command.Wait()
		return nil, fmt.Errorf("watching over %s: %w", command.Path, err)
	}
	return func() {
		kill(watcher.Process)
		_ = watcher.Wait()
	}, nil
}
