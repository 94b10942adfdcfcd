package turtle

// expected reports that the current token is not what the grammar wants. It
// returns false, for the production to hand on.
func (p *parser) expected(wanted string) bool {
	switch p.token.kind {
	case tokenInvalid:
		p.report(p.token.start, "%s", p.token.value)
	case tokenEnd:
		p.report(p.previousEnd, "expected %s, found %s", wanted, p.describe())
	default:
		p.report(p.token.start, "expected %s, found %s", wanted, p.describe())
	}
	return false
}

// skipStatement passes over the rest of a faulty statement in silence. A dot
// that touches the next token, or stands inside brackets, is more likely part
// of the fault than the statement's end, unless a line starts right after it.
func (p *parser) skipStatement() {
	depth := p.depth
	p.depth = 0
	for p.token.kind != tokenEnd && !p.stopped {
		switch {
		case p.token.startsLine && p.atDirective():
			return
		case p.at("["), p.at("("), p.at("{"):
			depth++
		case p.at("]"), p.at(")"), p.at("}"):
			depth--
		case p.at("."):
			p.advance()
			if p.atMargin() || depth <= 0 && p.token.start > p.previousEnd && p.atSubject() {
				return
			}
			continue
		}
		p.advance()
	}
}

// skipDirective passes over the rest of a faulty directive, which may have no dot.
func (p *parser) skipDirective() {
	for !p.atLineEnd() {
		dot := p.at(".")
		if p.advance(); dot && p.token.start > p.previousEnd {
			return
		}
	}
}

// atMargin reports whether what starts a line here looks like a new statement.
func (p *parser) atMargin() bool {
	if p.token.kind == tokenInvalid {
		return p.token.startsLine
	}
	before := p.text[p.token.start-1]
	return (before == '\n' || before == '\r') && (p.atSubject() || p.token.kind != tokenSymbol)
}

func (p *parser) atSubject() bool {
	return p.atIRI() || p.token.kind == tokenBlank || p.at("[") || p.at("(") || p.atDirective()
}
