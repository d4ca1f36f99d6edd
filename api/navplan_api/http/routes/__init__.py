"""The routes. Handlers parse and delegate."""

from navplan_api.http.routes import designs, features, jobs, studies, tools

ROUTERS = (studies.router, designs.router, features.router, jobs.router, tools.router)
