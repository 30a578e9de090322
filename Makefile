# Each target makes a virtual environment of its own, and installs what it needs.
PYTHON ?= python3
AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo -n)

# The tests' environment. ENV=lowest has the oldest dependencies that are declared. Any other name
# is a new one, as in: make test ENV=newest PYTHON=python3.15
ENV ?= test

extras.demo := plot
extras.bench := bench

# $(call need,COMMAND or FILE,PACKAGE): without apt or the right to use it, say how and go on.
need = @command -v $(1) >/dev/null || test -f $(1) || { \
	  command -v apt-get >/dev/null && $(AS_ROOT) apt-get update -qq && \
	  $(AS_ROOT) env DEBIAN_FRONTEND=noninteractive \
	    apt-get install -y -qq --no-install-recommends $(2) >/dev/null; \
	} || echo "$(1) is missing, so what needs it is skipped. On Debian: sudo apt-get install $(2)"

.PHONY: demo test bench headers
.SECONDARY:

demo: .venv-demo/installed
	.venv-demo/bin/pyoca demo

test: .venv-$(ENV)/installed
	$(call need,pd,puredata-core puredata-extra)
	$(call need,jackd,jackd2)
	$(call need,ffmpeg,ffmpeg)
	$(call need,bgolly,golly)
	$(call need,chromium,chromium)
	$(call need,ip,iproute2)
	$(call need,unshare,util-linux)
	$(call need,gcc,gcc libc6-dev)
	@# Compile the kernels once, and not in every worker.
	PYO_GUI_WX=0 .venv-$(ENV)/bin/python -c "from pyoca import Alloy"
	.venv-$(ENV)/bin/pytest -n auto $(ARGS)

bench: .venv-bench/installed
	$(call need,csound,csound)
	$(call need,jackd,jackd2)
	.venv-bench/bin/python -m tests.benchmarks $(ARGS)

# python-rtmidi has no wheels for Python 3.13 and later, so pip builds it.
ifeq ($(shell $(PYTHON) -c 'import sys; print(sys.platform, sys.version_info >= (3, 13))'),linux True)
.venv-$(ENV)/installed: | headers
endif

headers:
	$(call need,c++,g++)
	$(call need,pkg-config,pkg-config)
	$(call need,/usr/include/alsa/asoundlib.h,libasound2-dev)
	$(call need,/usr/include/jack/jack.h,libjack-jackd2-dev)

.venv-%/installed: pyproject.toml
	$(PYTHON) -m venv .venv-$*
	sed -n '$(if $(filter lowest,$*),s/.*"\([a-z][a-z-]*\)>=\([0-9.]*\)".*/\1==\2/p)' $< >.venv-$*/pins.txt
	.venv-$*/bin/pip install --quiet --disable-pip-version-check --constraint .venv-$*/pins.txt \
	  -e ".[$(or $(extras.$*),test)]"
	@touch $@
