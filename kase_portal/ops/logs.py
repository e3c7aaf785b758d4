"""One JSON object a line, carrying the id of the request or task that wrote it."""

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime

from celery import current_task

REQUEST_ID = "kase.request_id"

request_id: ContextVar[str] = ContextVar("request_id", default="")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            "process": record.process,
            **getattr(record, "fields", {}),
        }
        # Django logs a failed request once the middleware has returned.
        about = getattr(getattr(record, "request", None), "META", {})
        if found := request_id.get() or about.get(REQUEST_ID):
            entry["request_id"] = found
        if current_task:
            entry |= {"task": current_task.name, "task_id": current_task.request.id}
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, ensure_ascii=False, default=str)
