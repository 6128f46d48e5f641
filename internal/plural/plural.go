// Package plural writes a number with its noun, for messages.
package plural

import (
	"fmt"
	"strings"
)

// Of returns a phrase such as "1 row" or "2 policies". The noun must be regular, and not end like "day".
func Of(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	if stem, ok := strings.CutSuffix(noun, "y"); ok {
		noun = stem + "ie"
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
