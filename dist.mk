# Installing, packages, the generated reference, and the tests that need more than Go.

PREFIX    ?= /usr/local
BINDIR    ?= $(PREFIX)/bin
DATADIR   ?= $(PREFIX)/share
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64

RELEASE = $(shell sed -n 's/^var Version = "\(.*\)"/\1/p' flow/program.go)
HOST    = $(shell go env GOHOSTOS)-$(shell go env GOHOSTARCH)
STAGE   = dist/stage
# The host's programs, which the manual is made from.
NATIVE  = $(STAGE)/$(HOST)/bin
MANUAL  = GOOS= GOARCH= go run ./tools/manual

.PHONY: dist install uninstall native share reference reference-check test-install test-cluster FORCE

$(STAGE)/%/bin: FORCE
	rm -rf $@
	CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) \
		go build -trimpath -ldflags='-s -w' -o $@/ ./modules/...

native: $(NATIVE)

# What every platform shares. A static program must carry its libraries' licences.
share: native
	rm -rf $(STAGE)/share
	$(MANUAL) share $(STAGE)/share $(NATIVE)/*
	mkdir -p $(STAGE)/share/doc/suq
	cp -R LICENSE README.md docs examples $(STAGE)/share/doc/suq
	tools/notices >$(STAGE)/share/doc/suq/NOTICES
	chmod -R u=rwX,go=rX $(STAGE)

install: share
	mkdir -p "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(DATADIR)"
	install -m 755 $(NATIVE)/* "$(DESTDIR)$(BINDIR)"
	umask 022 && cp -R $(STAGE)/share/. "$(DESTDIR)$(DATADIR)"

uninstall:
	for program in $(notdir $(wildcard modules/su*)); do \
		rm -f "$(DESTDIR)$(BINDIR)/$$program" "$(DESTDIR)$(DATADIR)/man/man1/$$program.1" \
			"$(DESTDIR)$(DATADIR)/bash-completion/completions/$$program"; \
	done
	rm -rf "$(DESTDIR)$(DATADIR)/doc/suq"

.tools/nfpm: tools/nfpm/go.mod
	go build -C tools/nfpm -o ../../$@ github.com/goreleaser/nfpm/v2/cmd/nfpm

dist: share .tools/nfpm $(PLATFORMS:%=$(STAGE)/%/bin)
	rm -f dist/suq[-_]* dist/SHA256SUMS
	for platform in $(PLATFORMS); do tools/package $(RELEASE) $$platform || exit; done
	cd dist && shasum -a 256 suq[-_]* >SHA256SUMS

reference: native
	$(MANUAL) reference $(NATIVE)/* >$(STAGE)/reference.md
	mv $(STAGE)/reference.md docs/reference.md

reference-check: native
	$(MANUAL) reference $(NATIVE)/* | diff docs/reference.md - || \
		{ echo 'docs/reference.md is out of date; run make reference' >&2; exit 1; }

test-install: dist
	.ci/test-install $(RELEASE) $(HOST)

test-cluster: native
	SUQ_BIN="$$PWD/$(NATIVE)" SUQ_ENGINES='parallel slurm' .ci/with-slurm \
		go test -count=1 ./modules -run 'TestEngines|TestExamples/slurm'
