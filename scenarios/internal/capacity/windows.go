//go:build windows

package capacity

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func memory() float64 {
	var kilobytes uint64
	installed := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	if ok, _, _ := installed.Call(uintptr(unsafe.Pointer(&kilobytes))); ok == 0 {
		return unknown
	}
	return float64(kilobytes) * 1024
}

func disk(dir string) float64 {
	var free uint64
	name, err := windows.UTF16PtrFromString(dir)
	if err != nil || windows.GetDiskFreeSpaceEx(name, &free, nil, nil) != nil {
		return unknown
	}
	return float64(free)
}
