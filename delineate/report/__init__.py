"""What an analysis leaves behind: tables, annotations, pictures, the review page, corrections."""
