package studies

import (
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/convstudy/convstudy/internal/command"
	"github.com/convstudy/convstudy/internal/field"
	"github.com/convstudy/convstudy/internal/machine"
	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

// A fieldMesh is one mesh of another program.
type fieldMesh struct {
	meshes.Size
	placeholders command.Mesh
	// h is that of the results.
	h float64
	// run is nil where the files are there already.
	run *commandRun
}

func (e *fieldEntry) addMeshes(p *Plan) error {
	s := e.study
	if m := s.Meshes; s.space().RefinesDt() && m.Dx == nil && m.Cells == nil && m.AxisCells == nil {
		return studyfile.MeshKey.Errorf("a [[field]] needs its mesh in space beside the time steps; add the one that the program uses, as in cells = 100")
	}
	sizes, err := s.space().Sizes()
	if s.reference().Kinds() > 0 {
		sizes, err = s.sizes()
	}
	if err != nil {
		return err
	}
	var allH []float64
	for level, size := range sizes {
		mesh := fieldMesh{Size: size, h: size.H}
		if mesh.placeholders, err = s.placeholders(s.file.Locator(), size, level); err != nil {
			return err
		}
		if s.file.Command == nil && !s.file.Locator().Uses("steps") {
			mesh.placeholders.Dt = size.Dt // stored files are named by the step as it is listed, and not as it divides the horizon
		}
		if e.known.RefinesDt {
			mesh.h = mesh.placeholders.Dt
		}
		e.meshes, allH = append(e.meshes, mesh), append(allH, mesh.h)
	}
	if last := len(allH) - 1; s.Reference.Successive {
		e.known.SuccessiveRatio = allH[last-1] / allH[last]
		e.doubtRatios(allH)
	} else if s.reference().Fine() {
		e.known.ReferenceH = record.Number(allH[last])
	}
	e.addCosts()
	for _, f := range e.fields {
		if err := e.checkFiles(f); err != nil {
			return err
		}
	}
	if s.file.Command == nil {
		return nil
	}
	runs, err := p.addRuns(e.entry, sizes)
	for i, run := range runs {
		e.meshes[i].run = run
	}
	return err
}

// addCosts lists each mesh's largest array. Fields are measured in turn, and a mesh and its reference are held together.
func (e *fieldEntry) addCosts() {
	none := record.None()
	for i, mesh := range e.meshes {
		cost := Cost{Study: e.study.Name, Role: "field", H: record.Number(mesh.h), Steps: none, Seconds: none}
		for _, f := range e.fields {
			points := func(m fieldMesh) record.Number {
				return record.Number(field.Grid{Axes: f.Axes, Cells: m.Cells, At: f.At}.Size())
			}
			held := points(mesh)
			if f.Exact == nil && i > 0 {
				held += points(e.meshes[i-1])
			}
			cost.Nodes, cost.Memory = max(cost.Nodes, points(mesh)), max(cost.Memory, 8*held)
		}
		e.measuring = append(e.measuring, cost)
	}
}

func (e *entry) checkMeasuring(options Options) error {
	for _, cost := range slices.Backward(e.measuring) {
		allowed, cure := options.MaxMemory, "raise --max-memory"
		if options.Slurm != nil {
			allowed, cure = min(allowed, machine.FreeMemory()), "submit from a machine with more, since arrays are measured there"
		}
		if limit, limited := machine.ProcessLimit(); limited && limit.Free <= allowed {
			allowed, cure = limit.Free, "raise "+limit.Name
		}
		if float64(cost.Memory) > float64(allowed) {
			return studyfile.MeshKey.Errorf("measuring h = %.6g needs %s of memory, and %s is allowed; use a coarser mesh, or %s",
				cost.H, machine.FormatBytes(float64(cost.Memory)), machine.FormatBytes(float64(allowed)), cure)
		}
	}
	return nil
}

// checkFiles refuses a file that two meshes would share, and one that should be there already and is not.
func (e *fieldEntry) checkFiles(f *measuredField) error {
	spec := e.study.file.Command
	var paths []string
	for _, mesh := range e.meshes {
		path := e.storedPath(f, mesh)
		if name, _ := e.study.file.Locator().Fill(f.file, mesh.placeholders); spec != nil && (spec.Serial() != "" || spec.Isolated && filepath.IsLocal(name)) {
			return nil // each run's file is kept in a folder of its own
		}
		if slices.Contains(paths, path) {
			placeholder := "{cells}"
			if e.known.RefinesDt {
				placeholder = "{dt}"
			}
			return studyfile.FieldFile.Errorf("several meshes would share the file %s; put %s in its name, or let a [command] with isolate = true write it in the run's folder", path, placeholder)
		}
		paths = append(paths, path)
	}
	for _, path := range paths {
		if _, err := os.Stat(path); spec == nil && os.IsNotExist(err) {
			return studyfile.FieldFile.Errorf("there is no file %s; give its path from the study file's folder, list only the meshes that are stored, or add a [command] that writes it", path)
		}
	}
	return nil
}

// storedPath is where a field's file lies if it is not in a run's own folder.
func (e *fieldEntry) storedPath(f *measuredField, mesh fieldMesh) string {
	spec := e.study.file.Locator()
	name, _ := spec.Fill(f.file, mesh.placeholders) // Study.placeholders has checked that the mesh has them
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(spec.Dir, name)
}

// pairs gives each of the first few meshes its reference.
func (e *fieldEntry) pairs(f *measuredField, count int) (rows []field.Row) {
	files := make([]field.Mesh, len(e.meshes))
	for i, mesh := range e.meshes {
		if files[i] = (field.Mesh{H: mesh.h, Cells: mesh.Cells}); mesh.run == nil {
			files[i].Path = e.storedPath(f, mesh)
		} else if mesh.run.job.Done {
			files[i].Path = mesh.run.File(f.file)
		}
	}
	for i := range count {
		reference := len(files) - 1
		if e.study.Reference.Successive {
			reference = i + 1
		}
		rows = append(rows, field.Row{Mesh: &files[i], Reference: &files[reference]})
	}
	return rows
}

// row has what the program printed on a mesh, and NaN for the errors of the fields.
func (e *fieldEntry) row(mesh fieldMesh) row {
	r := rowOf(mesh.h, mesh.placeholders)
	if mesh.run != nil {
		r = mesh.run.row()
	}
	numbers := slices.Repeat([]float64{math.NaN()}, len(e.errors)+len(e.values))
	for i, number := range r.numbers {
		if column := e.printed[i]; column >= 0 {
			numbers[column] = number
		}
	}
	r.numbers, r.mesh.Cells = numbers, mesh.Cells
	return r
}
