package command

import (
	"os/exec"
	"unsafe"

	"golang.org/x/sys/windows"
)

// family is a program and its descendants, in a job object that dies with our handle to it.
type family struct {
	program *exec.Cmd
	job     windows.Handle
}

func startFamily(cmd *exec.Cmd) (*family, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		_ = windows.CloseHandle(job)
		return nil, err
	}
	// This fails for a program that has ended already, which is no fault.
	if handle, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(cmd.Process.Pid)); err == nil {
		_ = windows.AssignProcessToJobObject(job, handle)
		_ = windows.CloseHandle(handle)
	}
	return &family{cmd, job}, nil
}

// terminate does not ask, since Windows has no request that every program understands.
func (f *family) terminate() {
	_ = windows.TerminateJobObject(f.job, 1)
	_ = f.program.Process.Kill()
}

func (f *family) kill() { _ = windows.CloseHandle(f.job) }
