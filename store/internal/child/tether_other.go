//go:build unix && !linux

package child

import "os/exec"

func startTethered(command *exec.Cmd) (release func(), err error) {
	return startWatched(command)
}
