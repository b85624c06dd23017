FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/mockpit && /opt/mockpit/bin/pip install --no-cache-dir /source

FROM python:3.13-slim
RUN useradd --uid 10001 --create-home mockpit
COPY --from=build /opt/mockpit /opt/mockpit
ENV PATH=/opt/mockpit/bin:$PATH
USER 10001
WORKDIR /home/mockpit

EXPOSE 8400-8405 8411-8415
HEALTHCHECK --interval=5s --timeout=3s --start-period=10s \
    CMD ["python", "-c", "import os, urllib.request as r; r.build_opener(r.ProxyHandler({})).open(r.Request('http://127.0.0.1:8400/health', headers={'Authorization': 'Bearer ' + os.environ.get('MOCKPIT_TOKEN', '')}))"]

# A published port arrives on the container's own address, so this needs MOCKPIT_TOKEN.
ENTRYPOINT ["mockpit"]
CMD ["serve", "--host", "0.0.0.0"]
