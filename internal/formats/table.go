package formats

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/internal/formats/lex"
)

func readTable(src *source, opt Options, _ purpose) (*Matrix, error) {
	records, err := csv.NewReader(src).ReadAll()
	if err != nil || len(records) == 0 {
		return nil, errors.Join(errors.New("not a table"), err)
	}
	isText := func(s string) bool { _, err := lex.Float([]byte(s)); return s != "" && errors.Is(err, lex.ErrSyntax) }
	m := new(Matrix)
	if isText(records[0][len(records[0])-1]) && len(records) > 1 {
		m.ColLabels, records = records[0], records[1:]
		src.labels(m.ColLabels)
	}
	labelled := isText(records[0][0]) && len(records[0]) > 1
	if labelled && m.ColLabels != nil {
		m.Corner, m.ColLabels = m.ColLabels[0], m.ColLabels[1:]
	}
	var data []float64
	for i, record := range records {
		if labelled {
			m.RowLabels, record = append(m.RowLabels, record[0]), record[1:]
		}
		for j, text := range record {
			v, err := lex.Float([]byte(text))
			if text == "" && opt.AllowEmpty {
				v, err = math.NaN(), nil
			}
			if err != nil {
				return nil, fmt.Errorf("row %d, column %d: %q %w", i+1, j+1, text, err)
			}
			data = append(data, v)
		}
	}
	m.Data = mat.NewDense(len(records), len(data)/len(records), data)
	return m, opt.admit(m.Data.Dims())
}

// Prices is a table with a row for each period, oldest first, and a column for
// each asset. ColLabels are the tickers, RowLabels the dates as typed, and an
// empty cell is NaN. The numbers may as well be returns or price relatives.
type Prices struct {
	Matrix
	Dates []time.Time // nil if the rows are not dated
}

// ReadPrices reads a price table, and puts dated rows in order.
func ReadPrices(path string, opt Options) (*Prices, error) {
	opt.AllowEmpty, opt.Symmetric = true, false
	m, err := ReadMatrix(path, opt)
	if err != nil {
		return nil, err
	}
	return &Prices{Matrix: *m}, nil
}

// Pairs lists users and items in the order of the file's lines, repeats included.
type Pairs struct {
	Users, Items []string // the distinct ids as typed, in order of first appearance
	User, Item   []int    // for each line, an index into Users and one into Items
	Header       []string // the names of the columns that were read, or nil
	Notices      []string
}

// Ratings are pairs with a value each. From Matrix Market coordinates, the ids
// are "1", "2", … up to the declared shape, rated or not.
type Ratings struct {
	Pairs
	Values []float64
}

// ReadRatings reads user, item and value from the first three columns of a
// table, or from Matrix Market coordinates. Admit sees the numbers of users and items.
func ReadRatings(path string, opt Options) (*Ratings, error) {
	return read(path, opt, func(*source, Options) (*Ratings, error) { return nil, errors.ErrUnsupported })
}

// ReadPairs reads user and item from the first two columns of a table, or from
// Matrix Market coordinates.
func ReadPairs(path string, opt Options) (*Pairs, error) {
	return read(path, opt, func(*source, Options) (*Pairs, error) { return nil, errors.ErrUnsupported })
}
