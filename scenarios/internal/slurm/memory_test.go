package slurm

import "testing"

func TestGatheringGetsTheLargestOfItsNeedAndWhatWasAsked(t *testing.T) {
	const gigabyte = 1 << 30
	for _, c := range []struct {
		need                    int64
		flag, environment, want string
	}{
		{gigabyte, "", "", "1024M"},
		{gigabyte + 1, "1G", "", "1025M"},
		{gigabyte, "1g", "", "1g"},
		{gigabyte, "1023", "", "1024M"},
		{gigabyte, "1025", "", "1025"},
		{gigabyte, "1023MB", "", "1024M"},
		{gigabyte, "1048575K", "", "1024M"},
		{gigabyte, "1048577K", "", "1048577K"},
		{1024 * gigabyte, "1T", "", "1T"},
		{1025 * gigabyte, "1T", "", "1049600M"},
		{gigabyte, "0", "", "0"},
		{gigabyte, "2G", "3G", "3G"},
		{gigabyte, "4G", "3G", "4G"},
		{0, "", "", "1M"},
	} {
		t.Setenv("SBATCH_MEM_PER_NODE", c.environment)
		if got := (&Job{GatherBytes: c.need, Memory: c.flag}).gatherMemory(); got != "--mem="+c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}

func TestWhatIsNoSizeIsRefused(t *testing.T) {
	for _, text := range []string{"", "G", "1.5G", "-1", "1X", "1 G", "99999999999999999999"} {
		if bytes, ok := ParseSize(text); ok {
			t.Errorf("%q is %v bytes", text, bytes)
		}
	}
}
