"""The public site: static pages in Spanish, drawn from the published marts."""

from lineabase.reports.site.build import build_months, build_site

__all__ = ["build_months", "build_site"]
