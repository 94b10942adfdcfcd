package storetest

import "syscall"

// memoryDir returns a roomy file system in memory, or "". TDB2 syncs dozens of files for each write, which would be most of the tests' time.
func memoryDir() string {
	const dir, needed = "/dev/shm", 4 << 30
	var status syscall.Statfs_t
	if syscall.Statfs(dir, &status) != nil || status.Bavail*uint64(status.Bsize) < needed {
		return ""
	}
	return dir
}
