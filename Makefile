# Every target needs only Go and make, but for test-arm64 and those in dist.mk.

LINT_VERSION = v2.15.0
LINT         = .tools/golangci-lint-$(LINT_VERSION)
FUZZTIME    ?= 1m

.PHONY: build demo test test-race test-arm64 lint bench fuzz generate clean

build:
	CGO_ENABLED=0 go build -trimpath -o bin/ ./modules/...

# make demo DATA=line.sgy runs on that line in place of a model.
demo: build
	@mkdir -p demo
	@case "$$DATA" in '' | /*) ;; *) DATA="$$PWD/$$DATA" ;; esac; \
		PATH="$$PWD/bin:$$PATH"; cd demo && DATA="$$DATA" sh ../examples/line/run.sh
	@echo 'The picture is demo/compare.png'

# Go's test cache cannot see the programs that the scripts run.
test: build
	go test $$(go list ./... | grep -vx suq/modules)
	SUQ_BIN="$$PWD/bin" go test -count=1 ./modules

test-race:
	go test -race -short ./sutrace/... ./flow/... ./internal/attenuation ./internal/place
	go build -race -o .tools/race/ ./modules/...
	GORACE=atexit_sleep_ms=0 SUQ_BIN="$$PWD/.tools/race" go test -count=1 ./modules -run TestAnyThreadCount

# Needs qemu-user. The scripts start programs, which an emulator cannot follow.
test-arm64:
	GOARCH=arm64 go test -short -exec qemu-aarch64 $$(go list ./... | grep -vx suq/modules)

$(LINT):
	GOBIN="$$PWD/.tools" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv .tools/golangci-lint $@

lint: $(LINT)
	go build ./...
	go vet ./...
	$(LINT) run ./...
	cd tools/asm && go vet ./... && ../../$(LINT) run ./...

bench: build
	go run ./tools/bench bin

fuzz:
	git grep -o '^func Fuzz[A-Za-z]*' -- '*_test.go' | while IFS=': ' read -r file _ name; do \
		go test "./$${file%/*}" -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) || exit; \
	done

# The vector kernels, from tools/asm.
generate:
	go generate ./...

clean:
	rm -rf bin demo dist .tools

include dist.mk
