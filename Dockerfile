# Untested: it has not been built or run. docs/install.md says more.
FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /venv \
    && /venv/bin/pip install --no-cache-dir --constraint /source/constraints.txt \
    '/source[postgres,redis,aliyun,tencent,twilio]'

FROM python:3.11-slim
# For ARENA_RUN_CODE, which also needs the container to allow user namespaces: see docs/code.md.
RUN apt-get update && apt-get install --yes --no-install-recommends bubblewrap && rm -r /var/lib/apt/lists
RUN useradd --system --uid 10001 arena && install --directory --owner arena --mode 700 /instance
COPY --from=build /venv /venv
ENV PATH=/venv/bin:$PATH ARENA_INSTANCE_PATH=/instance PYTHONUNBUFFERED=1
USER arena
WORKDIR /instance
VOLUME /instance
EXPOSE 8000
HEALTHCHECK --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
CMD ["arena", "serve", "--host", "0.0.0.0"]
