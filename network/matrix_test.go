package network

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

var matrixExamples = []example{
	{name: "bare", content: "0 1 0\n0 0 1\n0 0 0\n", want: "1>2 2>3", notice: "3 × 3 adjacency"},
	{
		name:    "bare weights",
		content: "0,5,0\n0,0,2\n7,0,0\n",
		want:    "1>2 2>3 3>1",
		notice:  "weight or sign of 3 arcs",
	},
	{name: "numpy", content: "0.0e+00 1.0e+00\n0.0e+00 0.0e+00\n", want: "1>2"},
	{
		name:    "bare incidence",
		content: "1 0 1\n0 1 0\n",
		want:    "1>1′ 1>3′ 2>2′",
		notice:  "2 × 3 incidence",
	},
	{name: "named", content: ",a,b,c\na,0,1,0\nb,0,1,0\nc,0,0,0\n", want: "a>b b>b c"},
	{name: "corner", content: "from/to,a,b\na,0,3\nb,0,0\n", want: "a>b"},
	{name: "no corner", content: "a b c\na 0 1 0\nb 0 0 1\nc 0 0 0\n", want: "a>b b>c"},
	{name: "corner like a comment", content: "#id\ta\tb\na\t0\t1\nb\t0\t0\n", want: "a>b"},
	{name: "columns in another order", content: ",b,a\na,1,0\nb,0,0\n", want: "a>b"},
	{name: "names last", content: "c,b,a,\n0,2,0,a\n1,0,0,b\n0,0,0,c\n", want: "a>b b>c"},
	{name: "only column names", content: "a,b,c\n0,1,0\n0,0,1\n0,0,0\n", want: "a>b b>c"},
	{name: "only row names", content: "a,0,1,0\nb,0,0,1\nc,0,0,0\n", want: "a>b b>c"},
	{name: "numbers as names", content: ",0,1,2\n0,0,1,0\n1,0,0,1\n2,0,0,0\n", want: "0>1 1>2"},
	{
		name:    "numbers as column names",
		content: "0,1,2,3\n0,1,0,0\n0,0,1,0\n0,0,0,0\n0,0,0,0\n",
		want:    "0>1 1>2 3",
	},
	{
		name:    "nodes called source and target",
		content: ",source,target\nsource,0,1\ntarget,0,0\n",
		want:    "source>target",
	},
	{
		name:    "names mangled by R",
		content: "\"\",\"X7\",\"a.b\"\n\"7\",0,1\n\"a-b\",0,0\n",
		want:    "7>a-b",
		notice:  "same place",
	},
	{
		name:    "blanks and truth values",
		content: ",a,b\na,,TRUE\nb,NA,FALSE\n",
		want:    "a>b",
		notice:  "1 missing value (line 3)",
	},
	{
		name:    "group names",
		content: ",Plants,,\nbee,x,y,z\na,1,0,1\nb,0,1,0\n",
		want:    "a>x′ a>z′ b>y′",
		notice:  "title",
	},
	{name: "units", content: ",a,b\n,-,-\na,0,2\nb,0,0\n", want: "a>b", notice: "Skipped line 2"},
	{
		name:    "remarks",
		content: "bee,x,y,z,note\na,1,0,1,seen\nb,0,1,0,\n",
		want:    "a>x′ a>z′ b>y′",
		notice:  "column 5",
	},
	{
		name:    "incidence",
		content: ",x,y\na,1,0\nb,4,1\n",
		want:    "a>x′ b>x′ b>y′",
		notice:  "incidence",
	},
	{
		name:    "numbered sites",
		content: "site,x,y,z\n11,1,0,0\n12,0,1,0\n15,0,1,1\n",
		want:    "11>x′ 12>y′ 15>y′ 15>z′",
	},
	{
		name:    "sides stay apart",
		content: ",a,b\na,1,1\nb,0,0\n",
		options: ReadOptions{Format: "incidence"},
		want:    "a>a′ a>b′ b",
	},
	{
		name:    "some names shared",
		content: ",a,x,y\na,0,1,0\nb,1,0,1\n",
		wantErr: "--format incidence",
	},
	{
		name:    "regulators by genes",
		content: ",a,x,y\na,0,1,0\nb,1,0,1\n",
		options: ReadOptions{Format: "adjacency"},
		want:    "a>x b>a b>y",
	},
	{
		name:    "square of four",
		content: "1 2 5 100\n2 3 1 101\n3 4 2 102\n4 1 9 103\n",
		wantErr: "could be a matrix or an edge list",
	},
	{
		name:    "square of four as edges",
		content: "1 2 5 100\n2 3 1 101\n3 4 2 102\n4 1 9 103\n",
		options: ReadOptions{Format: "edges"},
		want:    "1>2 2>3 3>4 4>1",
	},
	{name: "untidy", content: "a,0,0,x,y\nb,0,1,x,y\nc,1,0,x,y\n", wantErr: "could be a matrix"},
	{
		name:    "not square",
		content: "1 0 1\n0 1 0\n",
		options: ReadOptions{Format: "adjacency"},
		wantErr: "must be square",
	},
	{name: "short row", content: ",a,b,c\na,0,1,0\nb,0,1\nc,0,0,0\n", wantErr: "line 3"},
	{
		name:    "word",
		content: ",a,b,c\na,0,1,0\nb,0,one,0\nc,0,0,0\n",
		wantErr: `line 3: column 3 of the matrix holds "one"`,
	},
	{name: "repeated name", content: ",x,y,z\na,0,1,0\na,0,0,1\n", wantErr: "two rows"},
	{name: "totals", content: ",x,y,z\na,0,1,0\nb,0,1,1\nTotal,0,2,1\n", wantErr: "totals"},
}

func TestMatrices(t *testing.T) { checkExamples(t, matrixExamples) }

// workbook returns an xlsx file. The arguments alternate between a sheet's name and its cells as
// CSV.
func workbook(t testing.TB, sheets ...string) string {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	must(book.SetSheetName("Sheet1", sheets[0]))
	for i := 0; i < len(sheets); i += 2 {
		_, err := book.NewSheet(sheets[i])
		must(err)
		for row, line := range strings.Split(sheets[i+1], "\n") {
			for column, value := range strings.Split(line, ",") {
				place, err := excelize.CoordinatesToCellName(column+1, row+1)
				must(err)
				must(book.SetCellDefault(sheets[i], place, value))
			}
		}
	}
	b, err := book.WriteToBuffer()
	must(err)
	return b.String()
}

func TestWorkbooks(t *testing.T) {
	two := workbook(t, "2020", "from,to\na,b", "2021", "from,to\nc,d")
	checkExamples(t, []example{
		{
			name:    "edges",
			content: workbook(t, "S", "\n,My links\n\n,From,To,Weight\n,a, b ,\n,b,7,2"),
			want:    "a>b b>7",
			notice:  "(line 6)",
		},
		{name: "blank cells", content: workbook(t, "S", ",a,b,c\na,,1\nb\nc,1"), want: "a>b c>a"},
		{
			name:    "cover",
			content: workbook(t, "About", "Read me", "Data", "a,b"),
			want:    "a>b",
			notice:  `sheet "Data"`,
		},
		{
			name:    "nodes and links",
			content: workbook(t, "N", "id,age\na,3", "L", "from,to\na,b"),
			want:    "a>b",
			notice:  `sheet "L"`,
		},
		{name: "two sheets", content: two, wantErr: "--sheet"},
		{name: "sheet by name", content: two, options: ReadOptions{Sheet: "2021"}, want: "c>d"},
		{name: "sheet by number", content: two, options: ReadOptions{Sheet: "1"}, want: "a>b"},
		{name: "absent sheet", content: two, options: ReadOptions{Sheet: "3"}, wantErr: "no sheet"},
		{name: "cut short", content: two[:len(two)/2], wantErr: "not a readable xlsx"},
	})
}
