package formats

import (
	"fmt"
	"io"
	"math"

	"github.com/xuri/excelize/v2"
)

func writeWorkbook(w io.Writer, g grid) error {
	if g.rows >= excelize.TotalRows || g.cols > excelize.MaxColumns {
		return fmt.Errorf("a sheet cannot hold %d × %d cells; use .csv", g.rows, g.cols)
	}
	book := excelize.NewFile()
	defer book.Close() //nolint:errcheck // only removes temporary files
	sheet, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return err
	}
	row, line := make([]any, g.cols), 0
	emit := func() error {
		line++
		return sheet.SetRow(fmt.Sprint("A", line), row)
	}
	if g.header != nil {
		for j, name := range g.header {
			row[j] = name
		}
		err = emit()
	}
	for i := 0; i < g.rows && err == nil; i++ {
		for j := range row {
			switch c := g.at(i, j); {
			case c.isText:
				row[j] = c.text // stored as a string, which is never a formula
			case math.IsNaN(c.number):
				row[j] = nil
			default:
				row[j] = c.number
			}
		}
		err = emit()
	}
	if err == nil {
		err = sheet.Flush()
	}
	if err != nil {
		return err
	}
	return book.Write(w)
}
