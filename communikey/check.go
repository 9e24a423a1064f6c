package communikey

import (
	"strings"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Check compares a response's answers with the form. Each problem of the
// moot.InvalidError names a field by its id, and none quotes an answer.
func (f Form) Check(r Response) error {
	switch {
	case r.Form.Identifier != f.Slug || f.Author != "" && r.Form.PubKey != f.Author:
		return wire.Invalid("a", r.Form.String(), "must be the address of this form")
	case r.Payload != "":
		return wire.Invalid("content", "", "must be decrypted first")
	case len(f.Fields) == 0 && f.Event != nil && f.Event.Content != "":
		return wire.Invalid("field", "", "is encrypted in a private form, so answers cannot be checked")
	}
	var problems []moot.Problem
	check := func(id, broken string) {
		if broken != "" && len(problems) < wire.MaxProblems {
			problems = append(problems, moot.Problem{Field: id, Rule: broken})
		}
	}
	answers, asked := map[string]Answer{}, map[string]bool{}
	for _, field := range f.Fields {
		asked[field.ID] = true
	}
	for _, a := range r.Answers {
		switch _, repeated := answers[a.FieldID]; {
		case !asked[a.FieldID]:
			check(a.FieldID, "is not a field of the form")
		case repeated:
			check(a.FieldID, "must be answered once")
		default:
			answers[a.FieldID] = a
		}
	}
	for _, field := range f.Fields {
		check(field.ID, field.brokenBy(answers[field.ID]))
	}
	if problems == nil {
		return nil
	}
	return &moot.InvalidError{Problems: problems}
}

// brokenBy returns the rule that an answer breaks, if any.
func (f Field) brokenBy(a Answer) string {
	blank, picked := strings.TrimSpace(a.Value) == "", a.Choices()
	hasChoices := f.Type == FieldOption || len(f.Choices) > 0
	switch {
	case f.Type == FieldLabel && !blank:
		return "is a label and takes no answer"
	case f.Type == FieldLabel:
		return ""
	case f.Required && (blank || hasChoices && len(picked) == 0):
		return "is required"
	case !hasChoices || blank:
		return ""
	case len(picked) > 1 && (f.Element == "radioButton" || f.Element == "dropdown"):
		return "takes one choice"
	}
	offered := map[string]bool{}
	for _, c := range f.Choices {
		offered[c.ID] = true
	}
	for _, id := range picked {
		if !offered[id] {
			return "must be answered with the ids of its choices"
		}
	}
	return ""
}
