package storetest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"example.com/tessera/store/internal/cache"
	"example.com/tessera/store/internal/child"
)

const (
	fusekiVersion = "5.6.0"
	fetchLimit    = 8 * time.Minute
	startLimit    = 2 * time.Minute
	adminLimit    = time.Minute
)

var errNoTool = errors.New("it needs Java 17 or later, and Maven or TESSERA_FUSEKI_JAR")

// fuseki is a server whose datasets are made through its administration API.
type fuseki struct {
	jar         string
	base        string
	port        int
	releasePort func()
	process     *child.Process

	adminMutex sync.Mutex
	datasets   int
}

func startFuseki() (*fuseki, error) {
	if err := checkJava(); err != nil {
		return nil, err
	}
	jar, err := fusekiJar()
	if err != nil {
		return nil, err
	}
	f := &fuseki{jar: jar}
	if f.port, f.releasePort, err = child.ReservePort(); err != nil {
		return nil, err
	}
	if f.base, err = os.MkdirTemp(memoryDir(), "tessera-fuseki-"); err == nil {
		err = f.launch()
	}
	if err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

// checkJava runs it, because macOS has a java command even without Java.
func checkJava() error {
	printed, err := exec.Command("java", "--version").Output()
	if err != nil {
		return fmt.Errorf("%w (java: %w)", errNoTool, err)
	}
	var vendor string
	var major int
	if _, err := fmt.Sscanf(string(printed), "%s %d", &vendor, &major); err == nil && major < 17 {
		return fmt.Errorf("%w (found Java %d)", errNoTool, major)
	}
	return nil
}

func fusekiJar() (string, error) {
	if jar := os.Getenv("TESSERA_FUSEKI_JAR"); jar != "" {
		if _, err := os.Stat(jar); err != nil {
			return "", fmt.Errorf("TESSERA_FUSEKI_JAR: %w", err)
		}
		return filepath.Abs(jar)
	}
	const name = "jena-fuseki-server-" + fusekiVersion + ".jar"
	return cache.File(name, func(scratch string) (string, error) {
		if _, err := exec.LookPath("mvn"); err != nil {
			return "", fmt.Errorf("%w (%w)", errNoTool, err)
		}
		fmt.Fprintf(os.Stderr, "Fetching Fuseki %s with Maven, only this once.\n", fusekiVersion)
		ctx, cancel := context.WithTimeout(context.Background(), fetchLimit)
		defer cancel()
		command := exec.Command("mvn", "--batch-mode", "--quiet", "dependency:copy",
			"-Dartifact=org.apache.jena:jena-fuseki-server:"+fusekiVersion, "-DoutputDirectory="+scratch)
		command.Dir = scratch
		if err := child.Run(ctx, command); err != nil {
			return "", fmt.Errorf("mvn: %w", err)
		}
		return filepath.Join(scratch, name), nil
	})
}

func (f *fuseki) url() string { return "http://127.0.0.1:" + strconv.Itoa(f.port) }

func (f *fuseki) launch() (err error) {
	// The quick compiler alone and a serial collector suit a short life on few cores.
	command := exec.Command("java", "-Xmx2g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData",
		"-cp", f.jar, "org.apache.jena.fuseki.main.cmds.FusekiServerCmd", "--localhost", "--port", strconv.Itoa(f.port))
	command.Dir = f.base
	command.Env = append(os.Environ(), "FUSEKI_BASE="+f.base)
	if f.process, err = child.Start(command, ""); err != nil {
		return err
	}
	// Fuseki prints nothing once it listens.
	tooLate := time.After(startLimit)
	for f.administer(http.MethodGet, "/$/ping", "") != nil {
		select {
		case <-f.process.Done():
			return f.process.Failure()
		case <-tooLate:
			f.process.Kill()
		case <-time.After(50 * time.Millisecond):
		}
	}
	return nil
}

func (f *fuseki) close() {
	if f.process != nil {
		f.process.Kill()
	}
	f.releasePort()
	os.RemoveAll(f.base)
}

// createDataset makes a new one each time, since wiping an old one would leave
// behind the literals that TDB2 cannot delete.
func (f *fuseki) createDataset() (name string, err error) {
	f.adminMutex.Lock()
	defer f.adminMutex.Unlock()
	f.datasets++
	name = "test" + strconv.Itoa(f.datasets)
	return name, f.administer(http.MethodPost, "/$/datasets", "dbType=tdb2&dbName="+name)
}

func (f *fuseki) deleteDataset(name string) error {
	f.adminMutex.Lock()
	defer f.adminMutex.Unlock()
	return f.administer(http.MethodDelete, "/$/datasets/"+name, "")
}

func (f *fuseki) administer(method, path, form string) error {
	request, err := http.NewRequest(method, f.url()+path, strings.NewReader(form))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: adminLimit}
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		message, _ := io.ReadAll(response.Body)
		return fmt.Errorf("%s %s on Fuseki: %s: %s", method, path, response.Status, message)
	}
	return nil
}
