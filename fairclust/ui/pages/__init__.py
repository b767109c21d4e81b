"""What each page shows. The mathematics stays in the engine."""
