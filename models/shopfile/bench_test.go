package shopfile

import (
	"fmt"
	"strings"
	"testing"
)

func BenchmarkTables(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		var text strings.Builder
		text.WriteString("Order No,Seq,Work Center,Duration,Due Date,Weight")
		for i := range rows {
			fmt.Fprintf(&text, "\nSO-%d,%d,WC %d,%d.25,2024-03-%02d,%d", i/10, 10+i%10*10, i*7%50, i%9, 1+i/10%28, 1+i/10%4)
		}
		for _, file := range []File{{"orders.csv", []byte(text.String())}, {"orders.xlsx", workbook(b, nil, text.String())}} {
			b.Run(fmt.Sprint(rows, " rows of ", file.Path), func(b *testing.B) {
				for b.Loop() {
					if _, err := Read([]File{file}, monday); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// BenchmarkJoin reads orders, and routings of ten steps for each product.
func BenchmarkJoin(b *testing.B) {
	for _, orders := range []int{2_000, 20_000, 200_000} {
		var book, routings strings.Builder
		book.WriteString("Order No,Product,Qty,Due Date,Weight")
		for i := range orders {
			fmt.Fprintf(&book, "\nSO-%d,P%d,%d,2024-03-%02d,%d", i, i*7%(orders/100), 1+i%50, 1+i%28, 1+i%4)
		}
		routings.WriteString("Product,Seq,Work Center,Setup (min),Time per piece (min)")
		for i := range orders / 10 {
			fmt.Fprintf(&routings, "\nP%d,%d,WC %d,%d,%d.25", i/10, 10+i%10*10, i*7%50, i%4*15, i%9)
		}
		files := []File{{"orders.csv", []byte(book.String())}, {"routings.csv", []byte(routings.String())}}
		b.Run(fmt.Sprint(orders, " orders"), func(b *testing.B) {
			for b.Loop() {
				if _, err := Read(files, monday); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkSetupMatrix reads the setups between a thousand families.
func BenchmarkSetupMatrix(b *testing.B) {
	const families = 1000
	var steps, matrix strings.Builder
	steps.WriteString("job,machine,time,family")
	for i := range families {
		fmt.Fprintf(&steps, "\nJ%d,M%d,3,F%d", i, i%5, i)
		fmt.Fprintf(&matrix, ",F%d", i)
	}
	for from := range families {
		fmt.Fprintf(&matrix, "\nF%d", from)
		for to := range families {
			fmt.Fprint(&matrix, ",", (from-to+families)%families%9)
		}
	}
	files := []File{{"steps.csv", []byte(steps.String())}, {"setups.csv", []byte(matrix.String())}}
	for b.Loop() {
		if _, err := Read(files, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
