from django.db import models


class CertificateFile(models.Model):
    """A certificate as a file, kept so that any web process can send it at once. It can always be remade."""

    class Format(models.TextChoices):
        PDF = "pdf"
        XLSX = "xlsx"
        JSON = "json"

    certificate = models.ForeignKey(
        "clearing.Certificate", models.CASCADE, related_name="files", db_index=False
    )
    format = models.CharField(max_length=4, choices=Format.choices)
    language = models.CharField(max_length=2)
    # Made after its certificate was replaced, and says so. The file as it was first issued is kept too.
    marked = models.BooleanField(default=False)
    content = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_file", fields=["certificate", "format", "language", "marked"])
        ]
