package command

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/convstudy/convstudy/internal/atomicfile"
	"github.com/convstudy/convstudy/internal/store"
)

var (
	plainName  = regexp.MustCompile(`^[a-z0-9][a-z0-9._+-]{0,60}[a-z0-9]?(?:\[[a-z0-9_]{1,30}=[0-9.e+-]+\])?$`)
	unportable = regexp.MustCompile(`[^\pL\d._=+-]+`)
)

// folderName suits every system, shell and pattern. Where two studies could get the same, a hash parts them.
func folderName(study string) string {
	if plainName.MatchString(study) && !strings.HasSuffix(study, ".") {
		return strings.NewReplacer("[", ",", "]", "").Replace(study)
	}
	name := strings.Trim(unportable.ReplaceAllString(study, "_"), "._-")
	return strings.ToValidUTF8(name[:min(len(name), 80)], "") + "_" + store.Key(study)[:6]
}

// Folder is the run's own, which is kept with its log.
func (i Invocation) Folder() string {
	return filepath.Join(i.Out, store.RunsFolder, folderName(i.Study), i.Label)
}

// File is where one of Spec.Writes lies after the run, safe from later runs.
func (i Invocation) File(name string) string {
	filled, _ := i.Spec.Fill(name, i.Mesh) // Do has checked it
	if filepath.IsLocal(filled) {
		return filepath.Join(i.Folder(), filled)
	}
	return filepath.Join(i.Folder(), store.Key(filled)[:6]+"_"+filepath.Base(filled))
}

// makeFolder empties the run's folder and opens its log. A folder that somebody else made is moved aside.
func (i Invocation) makeFolder() (log *os.File, err error) {
	folder := i.Folder()
	if _, err = os.Lstat(folder); store.IsRunFolder(folder) {
		err = os.RemoveAll(folder)
	} else if err == nil {
		err = os.Rename(folder, unusedName(folder+".kept"))
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(folder), 0o777); err != nil {
		return nil, err
	}
	if log, err = os.Create(store.RunningLog(folder)); err != nil {
		return nil, err
	}
	if err := os.Mkdir(folder, 0o777); err != nil {
		return nil, errors.Join(err, log.Close())
	}
	return log, nil
}

func unusedName(wish string) string {
	name := wish
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = wish + "-" + strconv.Itoa(n)
	}
}

// closeLog moves the log into the folder, and returns where it is.
func (i Invocation) closeLog(log *os.File) string {
	_ = log.Close() // a log that is cut short spoils no number
	path := filepath.Join(i.Folder(), store.LogName)
	if os.Rename(log.Name(), path) != nil {
		return log.Name()
	}
	return path
}

// A promise is a file that a run must write.
type promise struct {
	name, path, kept string
	// earlier is the file that was there before the run, if one was.
	earlier fs.FileInfo
}

func (i Invocation) promises(workDir string) (promises []promise, err error) {
	for _, name := range i.Spec.Writes {
		filled, err := i.Spec.Fill(name, i.Mesh)
		if err != nil {
			return nil, err
		}
		p := promise{name: filled, path: inFolder(workDir, filled), kept: i.File(name)}
		p.earlier, _ = os.Stat(p.path)
		promises = append(promises, p)
	}
	return promises, nil
}

// keep checks that the run wrote the file, and copies it to where no other run will.
func (p promise) keep() error {
	info, err := os.Stat(p.path)
	switch {
	case err != nil || !info.Mode().IsRegular():
		return fmt.Errorf("wrote no file %s; give file as the program names it, from %s", p.name, filepath.Dir(p.path))
	case p.earlier != nil && os.SameFile(info, p.earlier) && info.ModTime().Equal(p.earlier.ModTime()) && info.Size() == p.earlier.Size():
		return fmt.Errorf("left %s as it was before the run, so it may hold another mesh; remove it, and check that the program writes it", p.path)
	case p.kept == p.path:
		return nil
	}
	file, err := os.Open(p.path)
	if err == nil {
		defer func() { _ = file.Close() }()
		err = atomicfile.Write(p.kept, func(w io.Writer) error {
			_, err := io.Copy(w, file)
			return err
		})
	}
	if err != nil {
		return fmt.Errorf("wrote %s, which could not be kept: %w", p.name, err)
	}
	return nil
}
