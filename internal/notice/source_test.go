package notice

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// helpers lists the functions that take a kind as their first argument and call its With method.
// For each, it gives the number of its arguments that do not become values.
var helpers = map[string]int{
	"noteTally": 2, // the kind and the noun
}

var wellFormedCode = regexp.MustCompile(`^[a-z][a-z0-9]*(-[a-z0-9]+)*$`)

// TestKindsInTheModule checks every kind of notice and every use of one, since With panics if it
// is given the wrong number of values, and some notices are rare.
func TestKindsInTheModule(t *testing.T) {
	c := sourceChecker{t: t, positions: token.NewFileSet(), kinds: map[string]*Kind{}}
	files := c.parseModule("../..")
	for _, file := range files {
		c.checkDefinitions(file)
	}
	for _, file := range files {
		c.checkUses(file)
	}
	if len(c.kinds) == 0 || c.calls < len(c.kinds) {
		t.Errorf("found %d kinds and only %d calls", len(c.kinds), c.calls)
	}
}

type sourceChecker struct {
	t         *testing.T
	positions *token.FileSet
	kinds     map[string]*Kind // by package and variable, as in "network.weightsIgnored"
	calls     int              // the number of calls whose values were counted
}

func (c *sourceChecker) errorf(at ast.Node, format string, args ...any) {
	c.t.Helper()
	c.t.Errorf("%v: "+format, append([]any{c.positions.Position(at.Pos())}, args...)...)
}

// parseModule parses the Go files under root, except for the tests.
func (c *sourceChecker) parseModule(root string) (files []*ast.File) {
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		name := entry.Name()
		if entry.IsDir() && (name == "testdata" || strings.HasPrefix(name, ".")) {
			return fs.SkipDir
		}
		if !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		file, err := parser.ParseFile(c.positions, path, nil, parser.SkipObjectResolution)
		files = append(files, file)
		return err
	})
	if err != nil {
		c.t.Fatal(err)
	}
	return files
}

// checkDefinitions checks and records the kinds that a file defines.
func (c *sourceChecker) checkDefinitions(file *ast.File) {
	ast.Inspect(file, func(node ast.Node) bool {
		if spec, ok := node.(*ast.ValueSpec); ok && len(spec.Values) == 1 {
			if call, ok := spec.Values[0].(*ast.CallExpr); ok && isDefine(call.Fun) {
				c.define(file.Name.Name+"."+spec.Names[0].Name, call)
				return false
			}
		}
		if isDefine(node) {
			c.errorf(node, "declare the kind as a variable of its own")
		}
		return true
	})
}

func isDefine(node ast.Node) bool {
	selector, ok := node.(*ast.SelectorExpr)
	return ok && qualifiedName("", selector) == "notice.Define"
}

func (c *sourceChecker) define(variable string, call *ast.CallExpr) {
	template := c.stringOf(call.Args[2])
	k := Define(c.stringOf(call.Args[0]), Info, template)
	if !wellFormedCode.MatchString(k.code) || k.code == Uncoded {
		c.errorf(call, "%q cannot be a code", k.code)
	}
	for other, defined := range c.kinds {
		if defined.code == k.code {
			c.errorf(call, "%s has the code %q too", other, k.code)
		}
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(k.names)))
	if len(distinct) < len(k.names) {
		c.errorf(call, "a name repeats in %q", template)
	}
	if strings.ContainsAny(k.format, "{}") {
		c.errorf(call, "a name is malformed in %q", template)
	}
	c.kinds[variable] = k
}

// stringOf returns the value of a string literal, or of a sum of them.
func (c *sourceChecker) stringOf(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.BinaryExpr:
		return c.stringOf(e.X) + c.stringOf(e.Y)
	case *ast.BasicLit:
		if s, err := strconv.Unquote(e.Value); err == nil {
			return s
		}
	}
	c.errorf(e, "give a string literal")
	return ""
}

// checkUses checks the number of values wherever a file makes a notice. It refuses any other use
// of a kind than With, Is and the helpers, because it could not follow the kind from there.
func (c *sourceChecker) checkUses(file *ast.File) {
	kindOf := func(node ast.Node) *Kind { return c.kinds[qualifiedName(file.Name.Name, node)] }
	allowed := map[ast.Node]bool{}
	ast.Inspect(file, func(node ast.Node) bool {
		if allowed[node] {
			return false
		}
		switch node := node.(type) {
		case *ast.ValueSpec:
			allowed[node.Names[0]] = true
		case *ast.SelectorExpr:
			allowed[node.Sel] = true // a field or a method may have the name of a kind
			if node.Sel.Name == "Is" && kindOf(node.X) != nil {
				allowed[node.X] = true
			}
		case *ast.CallExpr:
			if kind, values := splitCall(node); kindOf(kind) != nil {
				allowed[kind] = true
				c.calls++
				if k := kindOf(kind); values != len(k.names) || node.Ellipsis.IsValid() {
					c.errorf(node, "%s takes the values %q", k.code, k.names)
				}
			}
		}
		if k := kindOf(node); k != nil {
			c.errorf(node, "call With on the kind %s here, or add the function to helpers", k.code)
		}
		return true
	})
}

// splitCall returns the expression that may be a kind in a call of With or of a helper, and the
// number of values that it gets. For any other call, it returns nil.
func splitCall(call *ast.CallExpr) (kind ast.Expr, values int) {
	var name string
	switch f := call.Fun.(type) {
	case *ast.Ident:
		name = f.Name
	case *ast.SelectorExpr:
		name = f.Sel.Name
		if name == "With" {
			return f.X, len(call.Args)
		}
	}
	if others, ok := helpers[name]; ok {
		return call.Args[0], len(call.Args) - others
	}
	return nil, 0
}

// qualifiedName returns "pkg.x" for an identifier x, "a.b" for a selector a.b, and otherwise "".
func qualifiedName(pkg string, node ast.Node) string {
	switch node := node.(type) {
	case *ast.Ident:
		return pkg + "." + node.Name
	case *ast.SelectorExpr:
		if x, ok := node.X.(*ast.Ident); ok {
			return x.Name + "." + node.Sel.Name
		}
	}
	return ""
}
