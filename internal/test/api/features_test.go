package api

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const module = "github.com/nostrmoot/moot"

// publicPackages reads the compiler's export data.
func publicPackages(t *testing.T) []*types.Package {
	list, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.ImportPath}} {{.Export}}", module+"/...").Output()
	require.NoError(t, err)
	var packages []*types.Package
	for line := range strings.Lines(string(list)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		if strings.Contains(path, "/internal/") || strings.Contains(path, "/examples/") {
			continue
		}
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", func(string) (io.ReadCloser, error) { return os.Open(file) }).Import(path)
		require.NoError(t, err)
		packages = append(packages, pkg)
	}
	return packages
}

// features returns a line for each thing that a program can depend on.
func features(pkg *types.Package) []string {
	var lines []string
	add := func(words ...string) {
		lines = append(lines, strings.TrimPrefix(pkg.Path(), "github.com/nostrmoot/")+": "+strings.Join(words, " "))
	}
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch obj := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			add("const", name, spell(obj.Type()), "=", obj.Val().ExactString())
		case *types.Var:
			add("var", name, spell(obj.Type()))
		case *types.Func:
			add("func", name+signature(obj.Signature()))
		case *types.TypeName:
			describeType(name, types.Unalias(obj.Type()), add)
		}
	}
	return lines
}

func describeType(name string, typ types.Type, add func(...string)) {
	switch under := typ.Underlying().(type) {
	case *types.Struct:
		add("type", name, "struct")
		if types.Comparable(typ) {
			add("type", name, "is comparable")
		}
		for field := range under.Fields() {
			if field.Embedded() && field.Exported() {
				add("type", name, "embeds", spell(field.Type()))
			} else if field.Exported() {
				add("type", name, "has", field.Name(), spell(field.Type()))
			}
		}
	case *types.Interface:
		// One line, since a further method would break those who implement it.
		var methods []string
		for method := range under.Methods() {
			methods = append(methods, method.Name()+signature(method.Signature()))
		}
		add("type", name, "interface {", strings.Join(methods, "; "), "}")
		return
	default:
		add("type", name, spell(under))
	}
	onValue := types.NewMethodSet(typ)
	for method := range types.NewMethodSet(types.NewPointer(typ)).Methods() {
		if obj := method.Obj(); obj.Exported() {
			receiver := name
			if onValue.Lookup(obj.Pkg(), obj.Name()) == nil {
				receiver = "*" + name
			}
			add("method", "("+receiver+")", obj.Name()+signature(method.Type().(*types.Signature)))
		}
	}
}

func spell(typ types.Type) string {
	if sig, ok := typ.(*types.Signature); ok {
		return "func" + signature(sig)
	}
	return types.TypeString(typ, (*types.Package).Name)
}

// signature leaves out the names of parameters, which may change.
func signature(sig *types.Signature) string {
	spellAll := func(tuple *types.Tuple) (all []string) {
		for v := range tuple.Variables() {
			all = append(all, spell(v.Type()))
		}
		return all
	}
	params := spellAll(sig.Params())
	if last := len(params) - 1; sig.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	var generic string
	for param := range sig.TypeParams().TypeParams() {
		generic += fmt.Sprintf("[%s %s]", param, spell(param.Constraint()))
	}
	return fmt.Sprintf("%s(%s) (%s)", generic, strings.Join(params, ", "), strings.Join(spellAll(sig.Results()), ", "))
}
