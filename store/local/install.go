package local

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"example.com/tessera/store/internal/cache"
	"example.com/tessera/store/internal/child"
)

const (
	version = "0.5.13"

	howToGetOne = `Get Oxigraph with "pip install oxigraph==` + version + `" or "cargo install oxigraph-cli",` +
		" and put it on PATH or name it in TESSERA_OXIGRAPH. Or give the address of a running store with --store."
)

// findProgram returns an absolute path.
func findProgram(ctx context.Context, log *slog.Logger) (string, error) {
	if named := os.Getenv("TESSERA_OXIGRAPH"); named != "" {
		path, err := exec.LookPath(named)
		if err != nil {
			return "", fmt.Errorf("TESSERA_OXIGRAPH names no program: %w", err)
		}
		return filepath.Abs(path)
	}
	if path, err := exec.LookPath("oxigraph"); err == nil {
		return path, nil
	}
	path, err := cache.File(executable("oxigraph-"+version), func(scratch string) (string, error) {
		log.Info("Installing Oxigraph with pip, only this once", "version", version, "into", filepath.Dir(scratch))
		return install(ctx, scratch)
	})
	if err != nil {
		return "", fmt.Errorf("there is no Oxigraph on PATH, and installing one failed: %w\n%s", err, howToGetOne)
	}
	return path, nil
}

// install tries each name that Python goes by, since one of them may lack pip
// or, on Windows, be only a pointer to the app store.
func install(ctx context.Context, scratch string) (string, error) {
	var firstFailure error
	for _, name := range []string{"python3", "python", "py"} {
		python, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		program, err := pipInstall(ctx, python, scratch)
		if err == nil || ctx.Err() != nil {
			return program, err
		}
		if firstFailure == nil {
			firstFailure = fmt.Errorf("%s -m pip: %w", name, err)
		}
	}
	if firstFailure == nil {
		return "", errors.New("there is no Python on PATH")
	}
	return "", firstFailure
}

func pipInstall(ctx context.Context, python, scratch string) (string, error) {
	target, err := os.MkdirTemp(scratch, "pip")
	if err != nil {
		return "", err
	}
	command := exec.Command(python, "-m", "pip", "install", "--quiet", "--no-input", "--no-user", "--no-deps",
		"--disable-pip-version-check", "--only-binary", ":all:", "--target", target, "oxigraph=="+version)
	// "python -m" would run a pip.py that lies in the working folder.
	command.Dir = scratch
	if err := child.Run(ctx, command); err != nil {
		return "", err
	}
	// The wheel holds one program, which needs nothing beside it.
	for _, folder := range []string{"bin", "Scripts"} {
		if program, err := exec.LookPath(filepath.Join(target, folder, executable("oxigraph"))); err == nil {
			return program, nil
		}
	}
	return "", errors.New("the package holds no program that can be run from " + scratch)
}

func executable(name string) string {
	if runtime.GOOS == "windows" {
		return name + ".exe"
	}
	return name
}
